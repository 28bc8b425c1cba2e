"""The staff's pages, under /desk. `gate` closes every one of them to strangers."""

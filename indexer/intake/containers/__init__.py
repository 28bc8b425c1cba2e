"""Containers: how fields are laid out in bytes. What the fields mean is left to the schemes."""

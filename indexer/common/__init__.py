"""What every part of the indexer needs: errors, translation and safe writing of files."""

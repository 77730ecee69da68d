"""Things that turn by their coordinates, with one file for each Edit Mode."""

"""The angles between edges and faces."""

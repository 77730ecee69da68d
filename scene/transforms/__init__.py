"""Things that turn by their location and rotation channels: objects and pose bones."""

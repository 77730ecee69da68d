"""Taking back a command that fails."""

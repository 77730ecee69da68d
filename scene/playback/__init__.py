"""Checking what the user will get: on other frames, and in the rest of the file."""

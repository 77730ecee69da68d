"""What the pointer is on, and what a click there means."""

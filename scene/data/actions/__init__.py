"""Reading and editing actions and their F-curves."""

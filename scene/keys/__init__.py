"""Changing the keys of objects and bones: turning those that are there, and putting in new ones."""

"""Hinges: what they are made of, and adding, turning and removing them."""

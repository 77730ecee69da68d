"""Turns that play: hinges and baked keys."""

"""Turning a whole animation: what its keys become, and where it needs more of them."""

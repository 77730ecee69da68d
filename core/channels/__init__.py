"""A turn as Euler, quaternion and axis-angle channels under a parent see it."""

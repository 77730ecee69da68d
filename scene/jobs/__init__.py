"""One function for each thing that the add-on does, which scripts, buttons and clicks all call.

A job refuses by raising `RotationError`, and gives a note for whatever is not exact.
"""

"""The two ways to the axis of a round shape.

- Vertices that lie exactly on a cylinder, cone or torus give an axis and a profile (`revolution`).
  First `guesses` are refined for a whole `selection`, or round one triangle (`regions`).
- A whole piece gives the line that it is symmetric about (`symmetry`), however coarse it is.
"""

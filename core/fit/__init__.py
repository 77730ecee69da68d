"""From points and triangles to an axis or an angle.

`axis.py` is the way in for a selection, and `features.py` for the pointer. Lines, circles and
planes have closed forms (`simple`), and a scanned floor has its own (`rough`). There are two ways
to a round shape:

- Vertices that lie exactly on a cylinder, cone or torus give an axis and a profile (`revolution`).
  First `guesses` are refined for all that is given (`whole`), or round one triangle (`regions`).
- A whole piece gives the line that it is symmetric about (`symmetry`), however coarse it is.

`spot.py` decides which of them a click means, and `turned.py` which of them a whole part has.
"""

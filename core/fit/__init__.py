"""From points and triangles to an axis or an angle.

`axis` is the way in for a selection, and `pointer` for a click. Lines, circles and planes have
closed forms (`primitives`), and a scanned floor has its own (`noisy_plane`). There are two ways to
a round shape:

- Vertices that lie exactly on a cylinder, cone or torus give an axis and a profile (`revolution`).
  First guesses (`axis_guesses`) are refined for all that is given (`round_selection`), or round one
  triangle (`regions`).
- A whole piece gives the line that it is symmetric about (`symmetry`), however coarse it is.

`click_ranking` decides which of them a click means, and `part_axis` which of them a whole part has.
"""

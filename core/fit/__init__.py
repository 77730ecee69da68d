"""From points and triangles to an axis or an angle.

`axis` is the way in for a selection, and `click.features` for a click. Lines, circles and planes
have closed forms, in `primitives`.
"""

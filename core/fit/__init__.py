"""From points and triangles to an axis or an angle. `axis.py` is the way in.

Lines, circles and planes have closed forms (`simple`). Every round surface is an axis and a profile
(`revolution`), found by refining first `guesses`: for all that is given (`whole`), for the surface
round one triangle (`click`), or by a vote over a turned part (`turned`).
"""

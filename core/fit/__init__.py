"""From points and triangles to an axis or an angle."""

"""A kind of refusal that its caller may be able to add advice to."""

from ...core.checks import RotationError


class WrongMethod(RotationError):
    """A hinge or a bake cannot do what is asked, though the other of the two perhaps can."""

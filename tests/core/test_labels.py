"""Long names can still be told apart in the list."""

import pytest
from exact_rotate.core.labels import labels_for


@pytest.mark.parametrize(
    ("names", "texts"),
    [
        (["Door Hinge", "Door Hinge.001"], ["Door Hinge", "Door Hinge.001"]),
        (["Upper Left Door Hinge", "Lid Hinge"], ["Upper Left Door", "Lid"]),
        (
            ["wheel-front-left Hinge", "wheel-front-left Hinge.001", "wheel-back Hinge", "Elbow"],
            ["…front-left", "…front-left.001", "…back", "Elbow"],
        ),
        (["SM_Truck_Wheel_Left Hinge", "SM_Truck_Wheel_Left Hinge.001"], ["…Left", "…Left.001"]),
        (
            ["Rotating.001 Hinge", "Rotating Hinge.001"],
            ["Rotating.001 Hinge", "Rotating Hinge.001"],
        ),
    ],
)
def test_labels(names, texts):
    assert [label.text for label in labels_for(names, 16, " Hinge")] == texts


def test_an_edit_keeps_what_was_left_out_as_long_as_it_keeps_the_ellipsis():
    label, _ = labels_for(["wheel-front-left Hinge", "wheel-front-right Hinge"], 16, " Hinge")
    assert label.name_for("…left Steer") == "wheel-front-left Steer"
    assert label.name_for("Steer") == "Steer"

"""The translation contexts of what we show.

Blender translates any label that its own catalog has, whatever we mean by it: Back as the rear
side, and Spin as its modeling tool. Under a context of their own, our words stay as they are.
"""

OUR_WORDS = "Exact Rotate"
BLENDERS_WORDS = "*"  # This is the default one, for a label that means what it does in Blender.

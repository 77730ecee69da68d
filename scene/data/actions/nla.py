"""What the NLA editor plays, and how it blends that."""

from collections.abc import Iterable, Iterator

import bpy
from bpy.types import AnimData, NlaStrip

ActionUser = AnimData | NlaStrip  # what can play an action


def nla_strips(tracks: Iterable[bpy.types.NlaTrack]) -> Iterator[NlaStrip]:
    strips = [strip for track in tracks for strip in track.strips]
    while strips:
        strip = strips.pop()
        yield strip
        strips += strip.strips  # those inside a meta strip


def action_users(animation: AnimData) -> list[ActionUser]:
    return [animation, *nla_strips(animation.nla_tracks)]


def playing_users(animation: AnimData) -> list[ActionUser]:
    """The action and the strips, without those that are muted or left out by a solo."""
    tracks = animation.nla_tracks[:] if animation.use_nla else []
    solo = [track for track in tracks if track.is_solo]
    strips = nla_strips(solo or (track for track in tracks if not track.mute))
    return [*([] if solo else [animation]), *(strip for strip in strips if not strip.mute)]

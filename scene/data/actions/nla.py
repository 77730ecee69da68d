"""What the NLA editor plays, and how it blends that."""

from collections.abc import Iterable, Iterator

from bpy.types import AnimData, NlaStrip, NlaTrack

ActionUser = AnimData | NlaStrip  # what can play an action


def nla_strips(tracks: Iterable[NlaTrack]) -> Iterator[NlaStrip]:
    strips = [strip for track in tracks for strip in track.strips]
    while strips:
        strip = strips.pop()
        yield strip
        strips += strip.strips  # those inside a meta strip


def action_users(animation: AnimData) -> list[ActionUser]:
    return [animation, *nla_strips(animation.nla_tracks)]


def live_tracks(animation: AnimData) -> list[NlaTrack]:
    """From the bottom up, without those that are muted or left out by a solo."""
    tracks = animation.nla_tracks[:] if animation.use_nla else []
    solo = [track for track in tracks if track.is_solo]
    return solo or [track for track in tracks if not track.mute]


def live_users(animation: AnimData) -> list[ActionUser]:
    """Those whose channels Blender sets on each frame. A muted strip resets its own."""
    tracks = live_tracks(animation)
    is_left_out = any(track.is_solo for track in tracks)
    return [*([] if is_left_out else [animation]), *nla_strips(tracks)]


def playing_users(animation: AnimData) -> list[ActionUser]:
    return [user for user in live_users(animation) if not getattr(user, "mute", False)]


def blending_of(user: ActionUser) -> str:
    return user.blend_type if isinstance(user, NlaStrip) else user.action_blend_type


def extrapolation_of(user: ActionUser) -> str:
    return user.extrapolation if isinstance(user, NlaStrip) else user.action_extrapolation


def plays_in_full(user: ActionUser) -> bool:
    """Whether its keys alone decide their channels, from when it starts until another does."""
    if blending_of(user) != "REPLACE" or extrapolation_of(user) == "NOTHING":
        return False
    if not isinstance(user, NlaStrip):
        return user.action_influence == 1
    is_faded = user.blend_in or user.blend_out or user.use_animated_influence
    return not (is_faded or user.mute or user.modifiers or user.type == "META")

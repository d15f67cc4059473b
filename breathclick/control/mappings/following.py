"""A mapping that follows the program in focus."""

from collections.abc import Mapping
from dataclasses import replace

from breathclick.control.actions import HELP, MENU, PAUSE
from breathclick.control.inquiries import OpenWindow
from breathclick.control.mappings.mapping_file import GestureMapping
from breathclick.core.kinds import Gesture


def follower_of(window: OpenWindow, mappings: Mapping[str, GestureMapping]) -> str:
    """The key of the mapping with the longest name that fits, or nothing."""
    described = f"{window.program}\n{window.title}".casefold()
    fits = [(len(name), key) for key, one in mappings.items() for name in one.follows if name.casefold() in described]
    return max(fits)[1] if fits else ""


def with_ways_out(follower: GestureMapping, chosen: GestureMapping, working: frozenset[Gesture]) -> GestureMapping:
    """Pause and help stay on the gestures that the user knows, and another opens the menu, to leave the program by."""
    kept = {gesture: bound for gesture, bound in chosen.gestures.items() if PAUSE in bound or HELP in bound}
    gestures = {**follower.gestures, **kept}
    free = [gesture for gesture in Gesture if gesture in working and gesture not in kept]
    if free and not any(MENU in gestures.get(gesture, ()) for gesture in working):
        gestures[next((gesture for gesture in free if gesture not in gestures), free[-1])] = (MENU,)
    return replace(follower, gestures=gestures)

"""Which of a tree's targets a person can see."""

from collections.abc import Sequence
from dataclasses import replace

from breathclick.control.inquiries import Area, Target
from breathclick.control.state import Screen

SMALLEST_PX = 4  # pages hide links for screen readers in a single pixel
SAME_PLACE_PX, TOUCHING_PX = 6, 3


def in_view(targets: Sequence[Target], screens: Sequence[Screen]) -> tuple[Target, ...]:
    """Cut to the screen, in reading order, and with one for each place: the innermost, which comes last in a tree."""
    targets = [target for target in targets if not _is_closed_lists_item(target, targets)]
    popups = [target.area for target in targets if target.in_popup]
    places = {}
    for target in targets:
        area = max(map(target.area.within, screens), key=lambda one: one.width * one.height)
        x, y = area.centre
        covered = not target.in_popup and any(popup.holds(x, y) for popup in popups)
        if min(area.width, area.height) >= SMALLEST_PX and not covered:
            places[y // SAME_PLACE_PX, x // SAME_PLACE_PX] = replace(target, area=area)
    return tuple(places[place] for place in sorted(places))


def _is_closed_lists_item(target: Target, targets: Sequence[Target]) -> bool:
    """A closed drop-down shows its chosen item as if of an open menu: alone, and on top of the drop-down."""
    if not target.in_popup:
        return False
    area = target.area
    around = Area(
        area.x - TOUCHING_PX, area.y - TOUCHING_PX, area.width + 2 * TOUCHING_PX, area.height + 2 * TOUCHING_PX
    )
    shared = (around.within(one.area) for one in targets if one.in_popup and one is not target)
    return not any(one.width and one.height for one in shared) and any(
        one.area.holds(*area.centre) for one in targets if not one.in_popup
    )

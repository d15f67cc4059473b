"""A mapping and the gestures that work for this person, put together so that nobody is stranded."""

from collections.abc import Mapping
from dataclasses import dataclass

from breathclick.control.actions import HELP, MENU, NOTHING, PAUSE, Action, Actions, SwitchMapping, describe
from breathclick.control.mappings.mapping_file import GestureMapping, key_among
from breathclick.core.kinds import Gesture

GESTURE_NAMES = dict(zip(Gesture, ("single click", "double click", "triple click", "SOS"), strict=True))
_TITLES = dict(zip(Gesture, ("Single click", "Double click", "Triple click", "SOS"), strict=True))  # to open a sentence
_SPARED_FIRST = (Gesture.TRIPLE, Gesture.DOUBLE, Gesture.SINGLE, Gesture.SOS)  # mappings give triple the rare jobs
_LOSSES = {
    MENU: "With this change no gesture opens the menu, so the keyboard and all else in the menu are out of reach.",
    HELP: "With this change no gesture calls for help directly.",
    PAUSE: "With this change no gesture pauses or resumes directly.",
}


@dataclass(frozen=True)
class Bindings:
    actions: Mapping[Gesture, Actions]  # for the working gestures only
    displaced: tuple[Actions, ...]  # what the mapping offers but no gesture now does; the menu lists it
    opens_way_out: Gesture | None  # opens a short menu in a pause or sitting, if resuming or help has no gesture
    warnings: tuple[str, ...]

    def does(self, gesture: Gesture, action: Action) -> bool:
        return action in self.actions.get(gesture, ())


def bind(
    mapping: GestureMapping,
    working: frozenset[Gesture],
    doubtful: frozenset[Gesture] = frozenset(),
    *,
    needs_way_back: bool = False,
) -> Bindings:
    """Where help, the menu or the way back has no working gesture, one gesture is given to the menu, which has all.

    The `doubtful` gestures keep their actions, but nothing hangs on them.
    """
    actions = {gesture: mapping.gestures.get(gesture, ()) for gesture in Gesture if gesture in working}
    lost = {gesture: bound for gesture, bound in mapping.gestures.items() if gesture not in working and _acts(bound)}
    warnings = [
        f'{_TITLES[gesture]} was not learnt, so it may fail to do "{describe(bound, private=True)}".'
        if gesture in doubtful
        else f'{_TITLES[gesture]} is switched off, so it cannot do "{describe(bound, private=True)}".'
        for gesture, bound in lost.items()
    ]
    displaced = list(lost.values())
    if not actions:
        return Bindings({}, (), None, ("No gesture works, so breath cannot even call for help. Calibrate again.",))

    lost_a_lifeline = any(_doing(lost, action) and not _doing(actions, action) for action in (HELP, MENU))
    only_help_is_left = bool(lost) and len(_doing(actions, HELP)) == len(actions)
    if (lost_a_lifeline or only_help_is_left or needs_way_back) and not _doing(actions, MENU):
        taken = _spare(actions)
        displaced.insert(0, actions[taken])
        actions[taken] = (MENU,)
        warnings.append(
            f"{_TITLES[taken]} opens the menu instead, which has the way back from {mapping.title}, help and pause."
            if needs_way_back
            else f"{_TITLES[taken]} opens the menu instead, which has what is missing, help and pause."
        )

    menus, helps, pauses = (_doing(actions, action) for action in (MENU, HELP, PAUSE))
    opener = None
    if not pauses:
        opener = menus[0] if menus else _spare(actions)
        warnings.append(f"No gesture resumes. During a pause, {GESTURE_NAMES[opener]} opens a menu that does.")
    elif menus and not helps:
        opener = menus[0]
    if not helps and not menus:
        warnings.append('Breath cannot call for help in this mapping. Add sos = { do = "help" }.')
    actions |= {gesture: mapping.gestures.get(gesture, ()) for gesture in Gesture if gesture in doubtful}
    return Bindings(actions, tuple(filter(_acts, displaced)), opener, tuple(warnings))


def losses(before: Mapping[Gesture, Actions], after: Mapping[Gesture, Actions]) -> list[str]:
    """A sentence for each thing that the user depends on, and that no gesture does after a change of the mapping."""
    return [words for action, words in _LOSSES.items() if _doing(before, action) and not _doing(after, action)]


def leads_back(mappings: Mapping[str, GestureMapping], start: str, home: str, working: frozenset[Gesture]) -> bool:
    """Whether the working gestures lead from the mapping `start` to `home`, or to the menu."""
    reached = [start]
    for key in reached:
        if working.intersection(_doing(mappings[key].gestures, MENU)):
            return True
        reached.extend(target for target in switches_of(mappings, key, working) if target not in reached)
    return home in reached


def switches_of(mappings: Mapping[str, GestureMapping], key: str, working: frozenset[Gesture]) -> list[str]:
    bound = (action for gesture, actions in mappings[key].gestures.items() if gesture in working for action in actions)
    targets = (key_among(mappings, action.name) for action in bound if isinstance(action, SwitchMapping))
    return list(dict.fromkeys(filter(None, targets)))


def _acts(actions: Actions) -> bool:
    return any(action != NOTHING for action in actions)


def _doing(bound: Mapping[Gesture, Actions], action: Action) -> list[Gesture]:
    return [gesture for gesture, actions in bound.items() if action in actions]


def _spare(bound: Mapping[Gesture, Actions]) -> Gesture:
    """The gesture that is missed least: an unused one, else pause (the menu has it), and help only as the last."""

    def worth(gesture: Gesture) -> tuple[bool, bool, bool, int]:
        actions = bound[gesture]
        return (
            HELP in actions,
            _acts(actions),
            PAUSE not in actions,
            _SPARED_FIRST.index(gesture),
        )

    return min(bound, key=worth)

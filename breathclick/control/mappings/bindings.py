"""A mapping and the gestures that work for this person, put together so that nobody is stranded."""

from collections.abc import Mapping
from dataclasses import dataclass

from breathclick.control.actions import Actions, Command, Do, SwitchMapping
from breathclick.control.mappings.mapping_file import GestureMapping, key_among
from breathclick.control.wording import describe, gesture_name
from breathclick.core.kinds import Gesture

_SPARED_FIRST = (Gesture.TRIPLE, Gesture.DOUBLE, Gesture.SINGLE, Gesture.SOS)  # mappings give triple the rare jobs


@dataclass(frozen=True)
class Bindings:
    actions: Mapping[Gesture, Actions]  # for the working gestures only
    displaced: tuple[Actions, ...]  # what the mapping offers but no gesture now does; the menu lists it
    waker: Gesture | None  # opens a short menu during a pause, where resuming or help has no gesture of its own
    warnings: tuple[str, ...]

    def does(self, gesture: Gesture, command: Command) -> bool:
        return Do(command) in self.actions.get(gesture, ())


def bind(mapping: GestureMapping, working: frozenset[Gesture], *, needs_way_back: bool = False) -> Bindings:
    """Where help, the menu or the way back has no working gesture, one gesture is given to the menu, which has all."""
    actions = {gesture: mapping.gestures.get(gesture, ()) for gesture in Gesture if gesture in working}
    lost = {gesture: bound for gesture, bound in mapping.gestures.items() if gesture not in working and _acts(bound)}
    warnings = [
        f'{_sentence_name(gesture)} is switched off, so it cannot do "{describe(bound, private=True)}".'
        for gesture, bound in lost.items()
    ]
    displaced = list(lost.values())
    if not actions:
        return Bindings({}, (), None, ("No gesture works, so breath cannot even call for help. Calibrate again.",))

    lost_a_lifeline = any(
        _doing(lost, command) and not _doing(actions, command) for command in (Command.HELP, Command.MENU)
    )
    only_help_is_left = bool(lost) and len(_doing(actions, Command.HELP)) == len(actions)
    if (lost_a_lifeline or only_help_is_left or needs_way_back) and not _doing(actions, Command.MENU):
        taken = _spare(actions)
        displaced.insert(0, actions[taken])
        actions[taken] = (Do(Command.MENU),)
        holds = f"the way back from {mapping.title}" if needs_way_back else "what is missing"
        warnings.append(f"{_sentence_name(taken)} opens the menu instead, which has {holds}, help and pause.")

    menus, helps, pauses = (_doing(actions, command) for command in (Command.MENU, Command.HELP, Command.PAUSE))
    waker = None
    if not pauses:
        waker = menus[0] if menus else _spare(actions)
        warnings.append(f"No gesture resumes. During a pause, {gesture_name(waker)} opens a menu that does.")
    elif menus and not helps:
        waker = menus[0]
    if not helps and not menus:
        warnings.append('Breath cannot call for help in this mapping. Add sos = { do = "help" }.')
    return Bindings(actions, tuple(filter(_acts, displaced)), waker, tuple(warnings))


def leads_back(mappings: Mapping[str, GestureMapping], start: str, home: str, working: frozenset[Gesture]) -> bool:
    """Whether the working gestures lead from the mapping `start` to `home`, or to the menu."""
    reached = [start]
    for key in reached:
        if working.intersection(_doing(mappings[key].gestures, Command.MENU)):
            return True
        reached.extend(target for target in switches_of(mappings, key, working) if target not in reached)
    return home in reached


def switches_of(mappings: Mapping[str, GestureMapping], key: str, working: frozenset[Gesture]) -> list[str]:
    bound = (action for gesture, actions in mappings[key].gestures.items() if gesture in working for action in actions)
    targets = (key_among(mappings, action.name) for action in bound if isinstance(action, SwitchMapping))
    return list(dict.fromkeys(filter(None, targets)))


def _acts(actions: Actions) -> bool:
    return any(action != Do(Command.NOTHING) for action in actions)


def _doing(bound: Mapping[Gesture, Actions], command: Command) -> list[Gesture]:
    return [gesture for gesture, actions in bound.items() if Do(command) in actions]


def _spare(bound: Mapping[Gesture, Actions]) -> Gesture:
    """The gesture that is missed least: an unused one, else pause (the menu has it), and help only as the last."""

    def worth(gesture: Gesture) -> tuple[bool, bool, bool, int]:
        actions = bound[gesture]
        return (
            Do(Command.HELP) in actions,
            _acts(actions),
            Do(Command.PAUSE) not in actions,
            _SPARED_FIRST.index(gesture),
        )

    return min(bound, key=worth)


def _sentence_name(gesture: Gesture) -> str:
    name = gesture_name(gesture)
    return name[0].upper() + name[1:]

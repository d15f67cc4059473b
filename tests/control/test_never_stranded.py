"""Walks the real controller through every state that the shipped mappings and menus have."""

from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.control.actions import Do
from breathclick.control.effects import EndActivity, SetHeld
from breathclick.control.mappings.library import Library
from breathclick.control.mode import Mode
from breathclick.control.settings import Scanning
from breathclick.control.state import Abilities
from breathclick.core.kinds import Gesture
from tests.rigs.desk import FULL_HD, Desk

HELP = "help was called"
PAGES_THAT_VARY = ("Menu", "More", "Mapping", "Paused", "Sitting")  # the others are alike under every mapping


@cache
def catalogue():
    return Library().catalogue


def play(mapping, working, screens, moves):
    desk = Desk(mapping, working, screens, catalogue=catalogue(), predict=False)
    for move, *detail in moves:
        known = len(desk.effects)
        if move == "choose":
            desk.choose(*detail, switch=working[0] if len(working) == 1 else "quick")
        elif move == "wait":
            desk.advance(300)
        else:
            desk.breathe(*detail) if move == "breathe" else desk.do(move, *detail)
        for request in set(desk.effects[known:]) & {Do("sitting"), EndActivity(Mode.SITTING)}:
            desk.do("set_mode", Mode.SITTING, request == Do("sitting"))
    return desk


def state_of(desk):
    view, state = desk.view, desk.controller.state
    scanner = view.menu.title if view.menu else "pointer" if view.pointer else "keyboard" if view.keyboard else None
    return HELP if view.help else (state.mapping, bool(state.came_from), view.mode, scanner)


def walk(working, screens):
    """For each state, the states that one move by breath leads to. A caregiver may pause or begin a sitting too."""
    starts = ((), (("set_mode", Mode.PAUSED, True),), (("set_mode", Mode.SITTING, True),))
    waiting = [(mapping, moves) for mapping in catalogue().mappings for moves in starts]
    leads_to = {HELP: set()}
    for mapping, moves in waiting:
        desk = play(mapping, working, screens, moves)
        if (state := state_of(desk)) in leads_to:
            continue
        leads_to[state] = set()
        choices = [("wait",), *(("breathe", gesture) for gesture in working)]
        if desk.view.menu and (state[0] == "desktop" or desk.view.menu.title in PAGES_THAT_VARY):
            choices += [("choose", label) for label in desk.labels]
        for choice in choices:
            following = state_of(play(mapping, working, screens, (*moves, choice)))
            if following not in leads_to[state] and following not in leads_to:
                waiting.append((mapping, (*moves, choice)))
            leads_to[state].add(following)
    return leads_to


def reachable(leads_to, start):
    found = [start]
    for state in found:
        found.extend(leads_to[state].difference(found))
    return found


@pytest.mark.parametrize(
    ("working", "screens"),
    [(tuple(Gesture), FULL_HD), (tuple(Gesture), ()), *(((gesture,), FULL_HD) for gesture in Gesture)],
    ids=["four", "four spoken", *Gesture],
)
def test_from_every_state_breath_can_call_for_help_and_get_back(working, screens):
    leads_to = walk(working, screens)
    assert len(leads_to) > 8 * len(catalogue().mappings)
    for state in set(leads_to) - {HELP}:
        found = reachable(leads_to, state)
        listening_in = {each[0] for each in found if each != HELP and each[2:] == ("listening", None)}
        assert HELP in found, state
        assert state[0] in listening_in, state
        if state[1]:  # breath switched mapping, so it must be able to switch to any again
            assert listening_in == set(catalogue().mappings), state


ACTIONS = st.sampled_from(
    [
        *(f'{{ hold = "{name}" }}' for name in ("shift", "ctrl+alt", "left_button", "w")),
        *(f'{{ do = "{name}" }}' for name in ("pause", "menu", "repeat", "help", "pointer", "keyboard", "undo")),
        '{ mapping = "slides" }',
        '{ click = "left" }',
    ]
)
MAPPINGS = st.lists(st.lists(ACTIONS, min_size=1, max_size=3), min_size=4, max_size=4).map(
    lambda bound: "\n".join(
        f"{gesture} = [{', '.join(actions)}]" for gesture, actions in zip(Gesture, bound, strict=True)
    )
)
WORKING = st.frozensets(st.sampled_from(Gesture))
EVENTS = st.one_of(
    st.sampled_from([*Gesture, "quick"]),
    st.sampled_from([*Gesture, "quick"]).map(str),
    st.floats(0, 40),
    st.tuples(st.just("set_signal"), st.booleans()),
    st.tuples(st.just("set_mode"), st.sampled_from([Mode.SITTING, Mode.PRACTISING, Mode.CALIBRATING]), st.booleans()),
    st.sampled_from(
        [
            ("set_mode", Mode.PAUSED, True),
            ("set_mode", Mode.PAUSED, False),
            ("acknowledge_help",),
            ("set_screens", ()),
            ("use_mapping", "own"),
        ]
    ),
    st.tuples(st.just("set_abilities"), st.builds(Abilities, WORKING, st.booleans())),
)


@given(MAPPINGS, st.sampled_from(Scanning), st.lists(EVENTS, min_size=25, max_size=60))
def test_no_sequence_of_gestures_and_faults_leaves_a_key_held_after_a_pause(mapping, scanning, events):
    desk = Desk(mapping, catalogue=catalogue(), scanning=scanning, predict=False)
    for event in (*events, ("set_mode", Mode.PAUSED, True)):
        if isinstance(event, tuple):
            desk.do(*event)
        else:
            desk.advance(event) if isinstance(event, float) else desk.breathe(event)
        held = [SetHeld(()), *desk.of_type(SetHeld)][-1].inputs
        assert held == desk.view.held
        assert not (held and desk.controller.state.paused)

"""The safety rules hold on seeded walks through the whole engine, and the walks notice when one is broken."""

import os
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from breathclick.control import controller, open_scanner
from breathclick.control.actions import DO_ROWS
from breathclick.control.help import cancelling, signal_loss
from breathclick.control.mode import WAYS_OUT, Mode
from breathclick.core.kinds import Gesture
from breathclick.engine import engine, jobs, notices, output_queue, parts, recognition
from breathclick.engine.commands import Order
from breathclick.outputs import ledger
from breathclick.ui.tray import menu
from tests.rigs.walk import PEOPLE, BrokenRuleError, Walk

SEEDS = range(int(os.environ.get("BREATHCLICK_WALKS", len(PEOPLE))))


@pytest.mark.parametrize("seed", SEEDS)
def test_every_rule_holds_in_every_mode(seed):
    with Walk(seed) as walk:
        walk.run()
    assert set(walk.visited) >= {f"rule {number}" for number in range(1, 9)}
    assert len(set(walk.visited) & set(Mode)) >= 3


def test_the_engines_thread_imports_nothing_in_a_fresh_process():
    """In this one, other tests have imported everything already."""
    script = "from tests.rigs.walk import Walk\nwith Walk(1) as walk: walk.run()"
    done = subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]


def inline(self, hold_s, *, keep_awake):
    new, self._new = self._new, []
    self._awake.set(keep_awake)
    for output in new:
        self._performer.perform(output)


def awake_only_with_a_sensor(patch):
    real = output_queue.OutputQueue.pass_on

    def perform(self):
        awake = self.state.settings.control.keep_awake and self.state.sensor.connected
        real(self._parts.outputs, self.state.settings.control, keep_awake=awake)

    patch.setattr(engine.Engine, "_perform", perform)


def quit_at_once(patch):
    real = menu.tray_menu
    patch.setattr(menu, "tray_menu", lambda *p, **k: (*real(*p, **k), (menu.MenuItem("Quit", Order.QUIT),)))


def never_outdated(patch):
    real = notices.Notices.post
    patch.setattr(notices.Notices, "post", lambda own, text, urgent=False, topic="": real(own, text, urgent=urgent))


def failed_release_is_forgotten(patch):
    real = ledger.Ledger._let_up
    patch.setattr(ledger.Ledger, "_let_up", lambda own, name: real(own, name) or True)


def unlearnt_gestures_go(patch):
    real = parts.abilities_of
    patch.setattr(parts, "abilities_of", lambda one: replace(real(one), doubtful=frozenset()))


def no_way_out_of(mode):
    def put_back(patch):
        real = controller.Controller.pause_or_go_back
        patch.setattr(controller.Controller, "pause_or_go_back", lambda own: own.mode is mode or real(own))
        assert mode in WAYS_OUT

    return put_back


def setting(owner, name, value):
    return lambda patch: patch.setattr(owner, name, value)


Scanner, Cancelling = open_scanner.OpenScanner, cancelling.Cancelling
FAULTS = {
    "the dwell runs out": (1, "gesture_while_an_item_is_lit", setting(Scanner, "postpone", lambda *_: None)),
    "any gesture cancels": (1, "distress", setting(Cancelling, "cancels", lambda _, one, *__: one is not Gesture.SOS)),
    "one try to cancel": (1, "cancel", setting(cancelling, "TRIES", 1)),
    "a selection calls": (1, "select_among_audible_breaths", setting(Scanner, "was_pressed_during", lambda *_: False)),
    "practice traps": (2, "leave_a_mode", no_way_out_of(Mode.PRACTISING)),
    "calibration traps": (2, "leave_a_mode", no_way_out_of(Mode.CALIBRATING)),
    "recalibrate asks nothing": (
        2,
        "recalibrate_by_mistake",
        lambda patch: patch.setitem(DO_ROWS, "recalibrate", replace(DO_ROWS["recalibrate"], question=None)),
    ),
    "resuming hangs on an unlearnt gesture": (2, "leave_a_mode", unlearnt_gestures_go),
    "the menu goes unannounced": (3, "edit_the_mapping", setting(controller, "losses", lambda *_: [])),
    "quit asks nothing": (4, "stray_click_on_quit", quit_at_once),
    "a loss is silent": (5, "lose_the_signal", setting(signal_loss, "TOLD_AFTER_S", ())),
    "NaN is a good signal": (5, "lose_the_signal", setting(recognition, "STALLED_S", 1e9)),
    "a loss lets the screen lock": (5, "lose_the_signal", awake_only_with_a_sensor),
    "output on the engine's thread": (6, "interrupt_long_output", setting(output_queue.OutputQueue, "pass_on", inline)),
    "files on the engine's thread": (6, "edit_the_mapping", setting(jobs.Jobs, "look", lambda _, f, then: then(f()))),
    "a failed release is forgotten": (7, "lose_the_signal", failed_release_is_forgotten),
    "notices outlive their cause": (8, "edit_the_mapping", never_outdated),
    "every rejection is shown": (
        8,
        "answer_trials",
        setting(controller.Controller, "_was_an_attempt", lambda *_: True),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_that_is_put_back_breaks_its_rule(fault, monkeypatch):
    rule, move, put_back = FAULTS[fault]
    put_back(monkeypatch)
    broken = Counter()
    for seed in range(3 * len(PEOPLE)):
        try:
            with Walk(seed) as walk:
                walk.run([move])
        except BrokenRuleError as error:
            broken[str(error).partition(":")[0]] += 1
            if f"Rule {rule}" in broken:
                break
    assert f"Rule {rule}" in broken

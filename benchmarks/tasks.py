"""A day's tasks in real Chromium and a GTK program, by a simulated user on the microphone. Needs Linux."""

import argparse
import itertools
import json
import os
import queue
import statistics
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks.overlay_user import Goal, OverlayUser
from benchmarks.whole_pc import METHODS, SimulatedPc, calibrated
from breathclick.control.effects import Effect, Output
from breathclick.control.inquiries import Area, Findings, FindTargets, Inquiry
from breathclick.control.state import Screen
from breathclick.control.view import Option, Panel, TargetsView, Turn
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.inspection.inspector import Inspector
from breathclick.outputs.desktops.choice import open_desktop
from breathclick.outputs.performer import Performer
from breathclick.simulation.distractions import Distraction
from tests.rigs.programs import SIZE, WORDS, AccessibleDesktop, article
from tests.rigs.xserver import wait_for

SCREEN = Screen(0, 0, *SIZE)
PAGES = (30, 60, 90, 120, 160, 200)  # by their targets
BETWEEN_TASKS_S = 15.0
PAGE_TURNS, LAUNCHES = 10, 10
PROGRAMS = [
    f"{first} {second}".title()
    for first, second in itertools.product(WORDS, ("editor", "viewer", "player", "studio", "games"))
]


class WaitingInspector:
    def __init__(self) -> None:
        self._answered: queue.SimpleQueue[None] = queue.SimpleQueue()
        self.inspector = Inspector(lambda: self._answered.put(None))

    def ask(self, inquiry: Inquiry) -> tuple[Findings, float]:
        """With the seconds that it took."""
        began = time.monotonic()
        self.inspector.ask(inquiry)
        self._answered.get()
        return next(self.inspector.answers()), time.monotonic() - began


class RealPc(SimulatedPc):
    """Keys and clicks are real. An answer reaches the controller as much later, in the user's time, as it took."""

    def __init__(self, person: int, seed: int, inspector: WaitingInspector) -> None:
        self._inspector, self.performer = inspector, Performer(open_desktop(), quiet=True)
        self._on_the_way: list[tuple[float, Findings]] = []
        super().__init__(calibrated(SensorKind.MIC, person), person, seed, METHODS["clocks"], SCREEN)
        self.controller.can_inspect = True

    def advance(self, seconds: float) -> list[Effect]:
        effects = super().advance(seconds)
        while self._on_the_way and self._on_the_way[0][0] <= self.now:
            self.controller.inform(self._on_the_way.pop(0)[1])
        effects += self.take_effects()
        for effect in effects:
            if isinstance(effect, Output):
                self.performer.perform(effect)
            elif isinstance(effect, Inquiry):
                answer, took_s = self._inspector.ask(effect)
                self._on_the_way.append((self.now + took_s, answer))
        return effects


def click_all(
    user: OverlayUser, pc: RealPc, program: Any, places: Sequence[Area], wanted: Sequence[int], way: str
) -> list[tuple[float, int, int]]:
    """For each: the seconds from the scanner's opening, the breaths, and the wrong clicks. The program is the judge."""
    rows = []
    for number in wanted:
        pc.controller.close_scanner()
        user.wait(BETWEEN_TASKS_S)
        if way == "Click":
            user.gesture(Gesture.DOUBLE, lambda view: view.scanning)
        user.open(way)
        place, began, breaths, clicks = places[number], pc.now, user.breaths, len(user.clicks)
        told = len(program.all("clicked"))
        user.click(Goal(place.x, place.y, place.height, place.width), way)
        rows.append((pc.now - began, user.breaths - breaths, len(user.clicks) - clicks - 1))
        wait_for(lambda: number in program.all("clicked")[told:], "the program to be clicked")  # noqa: B023
    return rows


def summary(rows: Sequence[tuple[float, int, int]], name: str, wrong_name: str) -> dict[str, float]:
    seconds, breaths, wrong = zip(*rows, strict=True)
    return {
        f"{name}_s": statistics.median(seconds),
        f"{name}_p90_s": float(np.percentile(seconds, 90)),
        f"{name}_breaths": statistics.median(breaths),
        wrong_name: statistics.mean(wrong),
    }


def read(user: OverlayUser, pc: RealPc, browser: Any, minutes: float) -> dict[str, float]:
    """Turns some pages, and then leaves the bar open while the person breathes as usual and talks."""
    browser.show("<p>".join(article(30, seed) for seed in range(60)))
    pc.controller.close_scanner()
    user.open("Read")
    breaths = []
    for _ in range(PAGE_TURNS):
        user.wait(20)
        before, scrolls = user.breaths, len(browser.all("scrolled"))
        user.turn_page()
        breaths.append(user.breaths - before)
        wait_for(lambda: len(browser.all("scrolled")) > scrolls, "the page to turn")  # noqa: B023
    user.wait(20)
    turned, closed = user.pages_turned, 0
    for _ in range(round(minutes)):
        pc.perform(Distraction.SPEECH, pc.now + 30)
        for _ in range(12):
            user.wait(5)
        closed += not pc.view.reading
        user.open("Read")
    hours = max(minutes, 1) / 60
    return {
        "next_page_breaths": statistics.median(breaths),
        "false_page_turns_per_h": (user.pages_turned - turned) / hours,
        "reading_closed_per_h": closed / hours,
    }


def launch(user: OverlayUser, pc: RealPc, started: dict[str, Path], names: Sequence[str]) -> float:
    seconds = []
    for name in names:
        pc.controller.close_scanner()
        user.wait(BETWEEN_TASKS_S)
        user.gesture(Gesture.SINGLE, lambda view: view.menu)
        began = pc.now
        user.launch(name)
        seconds.append(pc.now - began)
        wait_for(started[name].exists, "the program to start")
    return statistics.median(seconds)


def marks_appear_s(inspector: WaitingInspector, browser: Any) -> float:
    """From the question to the painted marks, on a page of 1,000 links that has been read once."""
    from breathclick.ui.app import make_application
    from breathclick.ui.overlays.marks import MarksOverlay

    browser.show(article(1000))
    qt, overlay, seconds = make_application(), MarksOverlay(), []
    for _ in range(8):
        time.sleep(0.5)
        began = time.monotonic()
        targets = inspector.ask(FindTargets((SCREEN,)))[0].targets
        assert len(targets) > max(PAGES)
        marks = tuple((one.area, Option("", Turn(place / 40, 0, 8))) for place, one in enumerate(targets))
        overlay.show_view(TargetsView(marks, Panel("", (), clocks=True)), 0)
        overlay.windows[0].repaint()
        qt.processEvents()
        seconds.append(time.monotonic() - began)
        overlay.show_view(None, 0)
        qt.processEvents()
    qt.shutdown()
    return statistics.median(seconds[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="chooses the pages, the targets, the breaths and slips")
    parser.add_argument("--person", type=int, default=0, help="whose way of breathing; 0 is the typical one")
    parser.add_argument("--clicks", type=int, default=25, help="on each page, and in the GTK program")
    parser.add_argument("--reading-minutes", type=float, default=60)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, AccessibleDesktop(Path(folder)) as desktop:
        os.environ.update(desktop.variables, BREATHCLICK_HOME=folder)
        started = {name: desktop.install(name) for name in PROGRAMS}
        inspector = WaitingInspector()
        inspector.ask(FindTargets((SCREEN,)))  # switches accessibility on, as the app does when it starts
        browser = desktop.browser()
        user = OverlayUser(pc := RealPc(options.person, options.seed, inspector), options.seed)
        by_target, by_lines = [], []
        for targets in (*PAGES, None):
            program = browser if targets else desktop.gtk_form()
            places = browser.show(article(targets, 1000 * options.seed + targets)) if targets else program.places()
            wanted = rng.permutation(len(places))[: options.clicks].tolist()
            by_target += click_all(user, pc, program, places, wanted, "Click")
            by_lines += click_all(user, pc, program, places, wanted[::5], "Pointer")
            print(len(places), "targets:", summary(by_target[-len(wanted) :], "click", "wrong"), file=sys.stderr)
        desktop.stop(program.process)
        figures = summary(by_target, "click", "wrong_clicks_per_target")
        figures |= summary(by_lines, "pointer", "pointer_wrong_clicks_per_target")
        figures |= read(user, pc, browser, options.reading_minutes)
        figures["launch_s"] = launch(user, pc, started, rng.permutation(PROGRAMS)[:LAUNCHES].tolist())
        figures["false_sos_per_h"] = user.sos_calls / (pc.now / 3600)
        pc.performer.close()
        figures["marks_s"] = marks_appear_s(inspector, browser)
        inspector.inspector.close()
    print(json.dumps({name: round(figure, 3) for name, figure in figures.items()}))


if __name__ == "__main__":
    main()

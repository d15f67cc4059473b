"""The guided calibration: what it will ask, the trials, and how well each gesture works."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QStackedWidget, QWidget

from breathclick.core.kinds import Gesture
from breathclick.engine.commands import Calibrate, Order
from breathclick.engine.state import CalibrationState, EngineState, Status
from breathclick.gestures.profile.profile import GestureReport, Profile
from breathclick.ui.drawings.gesture_shapes import GestureShape, breaths_in_words
from breathclick.ui.drawings.guide_picture import GuidePicture
from breathclick.ui.feedback import NAMES
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.pages.page import Page, listed
from breathclick.ui.panels.gesture_tiles import GestureTiles
from breathclick.ui.panels.teach_buttons import TeachButtons
from breathclick.ui.widgets.basic import (
    Banner,
    Card,
    ToneMark,
    Window,
    announce,
    button,
    centred,
    clear,
    column,
    label,
    row,
)
from breathclick.ui.widgets.theme import Tone, theme

DIZZY = "Stop if you feel dizzy or short of breath: just breathe as usual. The pause gesture ends it."
LONGEST_CUE = 28  # characters that can be taken in at a glance; more is shown as a sentence


class Briefing(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._start = button("Start calibration", lambda: link.send(Calibrate()), "primary")
        self._afresh = button("Start afresh", lambda: link.send(Calibrate(afresh=True)))
        self._trouble = Banner()
        tiles = GestureTiles(link, width=6.5, standard=True)
        tiles.show_notes({gesture: breaths_in_words(gesture) for gesture in Gesture})
        self.lay_out(
            "Teach it your breathing",
            "Each gesture is one deep breath and what follows it. A ball shows the way, and a tone says when. "
            "Once begun, it needs no hands.",
            tiles,
            label(
                "Each gesture is shown once, and there are 14 trials in all: under four minutes, or about ten with a "
                "pulse sensor. A gesture that is too hard can then be taught with a breath pattern of your own."
            ),
            Banner(DIZZY, Tone.WARN),
            self._trouble,
            row(self._start, self._afresh, None),
        )

    def show_state(self, state: EngineState) -> None:
        connected = state.status is not Status.NO_SENSOR
        self._start.setText("Carry on where it stopped" if state.profile.unfinished else "Start calibration")
        self._start.setEnabled(connected)
        self._afresh.setVisible(state.profile.unfinished)
        self._afresh.setEnabled(connected)
        self._trouble.say("" if connected else state.advice, Tone.BAD)


class Trials(QWidget):
    def __init__(self, link: EngineLink) -> None:
        super().__init__()
        self._title, self._counter = label(role="title"), label(role="heading", wrap=False)
        self._instruction, self._picture = label(role="lead"), GuidePicture()
        self._cue, self._verdict = centred("", "display"), Banner(role="heading")
        self._words = QStackedWidget()  # one place for both, so that the curve never jumps
        self._words.addWidget(self._cue)
        self._words.addWidget(self._verdict)
        self._words.setFixedHeight(theme().px(4.6))
        self._instruction.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._instruction.setMinimumHeight(theme().px(2.9))
        self._progress, self._left = QProgressBar(), label(role="muted", wrap=False)
        self._progress.setAccessibleName("Calibration progress")
        self._progress.setTextVisible(False)
        self._warning = label(role="muted")
        self._stop = button("Stop for now", lambda: link.send(Order.END_CALIBRATION))
        layout = column(
            column(row(self._title, self._counter), self._instruction, gap=0.25),
            Card(self._picture, self._words, gap=0.3),
            row(self._progress, self._left, gap=1),
            row(ToneMark(Tone.WARN), self._warning, self._stop),
            gap=0.8,
            margin=1.6,
        )
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def show_trial(self, state: EngineState, calibration: CalibrationState) -> None:
        view = calibration.view
        self._title.setText(view.title)
        self._counter.setText(view.counter)
        self._instruction.setText(view.instruction)
        self._picture.show_view(view)
        if state.status is Status.NO_SENSOR:
            self._say(state.advice, Tone.BAD)
        elif calibration.fitting:
            self._say("Learning from the trials. This takes a few seconds.", Tone.INFO)
        elif view.usable is not None:
            self._say(view.cue, Tone.GOOD if view.usable else Tone.WARN)
        elif len(view.cue) > LONGEST_CUE:
            self._say(view.cue, Tone.INFO)
        else:
            self._cue.setText(view.cue)
            self._words.setCurrentWidget(self._cue)
        self._progress.setValue(round(100 * view.progress))
        minutes = math.ceil(view.remaining_s / 60)
        self._left.setText(f"About {minutes} min left" if minutes else "")
        self._warning.setText(view.warning)
        self._stop.setEnabled(not calibration.fitting)
        announce(self, f"{view.title}. {view.instruction}")

    def _say(self, text: str, tone: Tone) -> None:
        self._words.setCurrentWidget(self._verdict)
        self._verdict.say(text, tone)


class CalibrationResult(Page):
    def __init__(self, link: EngineLink, on_done: Callable[[], object] | None) -> None:
        super().__init__(link)
        self._shown, self._summary, self._reports = ChangeDetector(), Banner(), column()
        self._again = button("Try again", lambda: link.send(Calibrate()))
        done = [button("Done", on_done, "primary")] if on_done else []
        self.lay_out(
            "How well it works",
            "Each trial was judged by what the other trials taught, so this is what to expect in use.",
            self._summary,
            self._reports,
            row(*done, self._again, None),
        )

    def show_state(self, state: EngineState) -> None:
        if state.calibration is None or not self._shown.changed(state.calibration.result, state.calibration.problem):
            return
        calibration, profile = state.calibration, state.calibration.result or state.profile.profile
        clear(self._reports)
        self._again.setVisible(calibration.result is None and not calibration.refusals)
        if calibration.result:
            self._summary.say(calibration.result.summary, profile_tone(calibration.result))
        else:
            self._summary.say(calibration.problem, Tone.WARN)
        if profile and (calibration.result or calibration.refusals):
            reports = {**profile.reports, **calibration.refusals}
            self._reports.addWidget(listed(*(self._line(gesture, profile, reports[gesture]) for gesture in Gesture)))

    def _line(self, gesture: Gesture, profile: Profile, report: GestureReport) -> QHBoxLayout:
        shape, teach = GestureShape(gesture), TeachButtons(gesture, self.link.send, failed=bool(report.problem))
        shape.show_profile(profile)
        teach.show_profile(profile)
        words = column(None, label(NAMES[gesture], "strong"), label(report.summary, "muted"), None, gap=0.1)
        line = row(shape, words, ToneMark(report_tone(report)), teach, gap=1)
        line.setStretch(1, 1)
        return line


class Calibration(Page):
    """Shows whichever of the three the engine has reached."""

    def __init__(self, link: EngineLink, on_done: Callable[[], object] | None = None) -> None:
        super().__init__(link)
        self._briefing, self._trials, self._outcome = Briefing(link), Trials(link), CalibrationResult(link, on_done)
        self._stack = QStackedWidget()
        for part in (self._briefing, self._trials, self._outcome):
            self._stack.addWidget(part)
        self.setLayout(column(self._stack))

    def show_state(self, state: EngineState) -> None:
        if (calibration := state.calibration) and not (calibration.result or calibration.problem):
            self._trials.show_trial(state, calibration)
            self._stack.setCurrentWidget(self._trials)
        else:
            page = self._outcome if calibration else self._briefing
            page.show_state(state)
            self._stack.setCurrentWidget(page)


class CalibrationWindow(Window):
    """It goes away by itself when the engine puts the calibration away, since the user cannot close it."""

    def __init__(self, link: EngineLink) -> None:
        super().__init__("Calibration", 56, 42)
        self._link, self._begun = link, False
        self._calibration = Calibration(link, self.close)
        self.setLayout(column(self._calibration))

    def show_state(self, state: EngineState) -> None:
        if self._begun and state.calibration is None:
            self.hide()
        else:
            self._calibration.show_state(state)
        self._begun = state.calibration is not None

    def closeEvent(self, event: QCloseEvent) -> None:
        self._begun = False
        self._link.send(Order.END_CALIBRATION)  # unseen, it would hold every click back


def profile_tone(profile: Profile) -> Tone:
    learnt = profile.working - profile.doubtful
    return Tone.GOOD if len(learnt) == len(Gesture) else Tone.WARN if learnt else Tone.BAD


def report_tone(report: GestureReport) -> Tone:
    if not report.cued:
        return Tone.INFO
    if not report.works:
        return Tone.BAD
    return Tone.GOOD if report.reliable else Tone.WARN

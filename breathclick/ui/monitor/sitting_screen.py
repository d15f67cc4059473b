"""What fills the window while a sitting is open: a rating, the quiet timer, or the game."""

import math
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QLabel, QStackedWidget, QWidget

from breathclick.engine.state import EngineState
from breathclick.monitor.breathing.tracker import SETTLING
from breathclick.monitor.commands import RATING_SCALE, Answer, EndSitting, Practice, Skill
from breathclick.monitor.sittings.summary import clock
from breathclick.monitor.state import MonitorState, RatingQuestion, SittingStage, SittingView
from breathclick.monitor.wording import meditation_in_words
from breathclick.ui.drawings.breath_curve import BreathCurve
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.monitor.game import Game
from breathclick.ui.widgets.basic import Banner, Figure, TextRole, announce, button, column, label, row
from breathclick.ui.widgets.painting import CENTRE, draw_disc, draw_text, pen
from breathclick.ui.widgets.theme import Tone, theme

RATING_WORDS = ("Not at all", "A little", "Somewhat", "Mostly", "Fully")
INVITATIONS = {
    Practice.MEDITATING: "Let the breath come and go as it likes.",
    Practice.LISTENING: "Listen to a talk or an audiobook, with your eyes closed.",
}


def _centred(text: str = "", role: TextRole = "body") -> QLabel:
    widget = label(text, role)
    widget.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return widget


class RatingView(QWidget):
    def __init__(self, link: EngineLink) -> None:
        super().__init__()
        self._step, self._skill, self._question = (
            _centred(role="muted"),
            _centred(role="display"),
            _centred(role="lead"),
        )
        self._hint, self._shown = _centred(role="muted"), ChangeDetector()
        self.values = {
            value: button(f"{value}\n{words}", partial(link.send, Answer(value)), name=f"{value}, {words}")
            for value, words in zip(RATING_SCALE, RATING_WORDS, strict=True)
        }
        for choice in self.values.values():
            choice.setStyleSheet(f"min-width: {theme().px(5.6)}px; min-height: {theme().px(5.6)}px")
        words = column(self._step, self._skill, self._question, gap=0.5)
        self.setLayout(column(None, words, row(None, *self.values.values(), None), self._hint, None, gap=2, margin=1.6))

    def show_question(self, question: RatingQuestion, stage: SittingStage) -> None:
        if not self._shown.changed(question, stage):
            return
        when = "Before the sitting" if stage is SittingStage.RATING_BEFORE else "After the sitting"
        self._step.setText(f"{when} · {list(Skill).index(question.skill) + 1} of {len(Skill)}")
        self._skill.setText(question.skill.heading)
        self._question.setText(question.text)
        how = "Begin any gesture while your answer is lit. To skip the ratings, just wait."
        self._hint.setText(f"You chose {question.chosen}." if question.chosen else how)
        lit = question.chosen or question.lit
        announce(self, str(lit) if lit else question.text)
        for value, choice in self.values.items():
            choice.setProperty("role", "primary" if value == lit else "plain")
            choice.style().unpolish(choice)
            choice.style().polish(choice)


class QuietView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._view: SittingView | None = None
        self._dial = Figure(self._draw_dial, 15, 15, "Time left")
        self._invitation, self._figures, self._curve = _centred(role="lead"), _centred(role="muted"), BreathCurve(40, 5)
        self._curve.setMaximumHeight(theme().px(6))
        words = column(self._invitation, self._figures, gap=0.4)
        self.setLayout(column(None, row(None, self._dial, None), words, None, self._curve, gap=1.6, margin=1.6))

    def show_view(self, view: SittingView, monitor: MonitorState, *, still: bool) -> None:
        self._view = view
        self._dial.update()
        self._invitation.setText(INVITATIONS[view.plan.practice])
        rate, depth = monitor.reading and monitor.reading.rate, monitor.meditation_depth
        figures = [f"{rate:.0f} breaths a minute"] if rate else []
        figures += [f"{clock(view.slow_s)} in the slow zone"]
        figures += [] if depth is None else [f"depth {depth:.0%}, {meditation_in_words(depth)}"]
        self._figures.setText("  ·  ".join(figures))
        self._curve.setVisible(not still)
        self._curve.show_trace(monitor.trace, monitor.inhale_sign)

    def _draw_dial(self, painter: QPainter, area: QRectF) -> None:
        if not (view := self._view):
            return
        t, running = theme(), view.stage is SittingStage.RUNNING
        ring = area.adjusted(t.em / 2, t.em / 2, -t.em / 2, -t.em / 2)
        draw_disc(painter, QPointF(area.center()), ring.width() / 2, t.surface, t.line, t.em / 2.5)
        painter.setPen(pen(t.accent, t.em / 2.5))
        done = view.elapsed_s / (view.plan.minutes * 60) if running else 0
        painter.drawArc(ring, 90 * 16, -round(done * 360 * 16))
        value, meaning = (clock(view.left_s), "to go") if running else (str(math.ceil(view.left_s)), "settle in")
        draw_text(painter, area.translated(0, -t.em * 0.6), value, t.font(2.8, bold=True), t.text, CENTRE)
        draw_text(painter, area.translated(0, t.em * 1.8), meaning, t.font(), t.muted, CENTRE)


class SittingScreen(QWidget):
    def __init__(self, link: EngineLink, about_help: str) -> None:
        super().__init__()
        self._about_help = about_help
        self.rating, self.quiet, self.game = RatingView(link), QuietView(), Game()
        self.views = QStackedWidget()
        for view in (self.rating, self.quiet, self.game):
            self.views.addWidget(view)
        self.trouble = Banner()
        self._hint = label(role="muted")
        self.skip = button("Skip", lambda: link.send(Answer(None)))
        self.end = button("End the sitting", lambda: link.send(EndSitting(gently=not self.rating.isVisible())))
        bar = row(column(self._hint, self.trouble), self.skip, self.end, margin=0.8)
        self.setLayout(column(self.views, bar, gap=0))

    def show_sitting(self, state: EngineState, monitor: MonitorState, view: SittingView) -> None:
        still = state.settings.monitor.still_picture
        if view.question:
            self.rating.show_question(view.question, view.stage)
        elif view.voyage:
            self.game.show_view(view, max(state.sample_time() - state.now, 0), still=still)
        else:
            self.quiet.show_view(view, monitor, still=still)
        self.views.setCurrentWidget(self.rating if view.question else self.game if view.voyage else self.quiet)
        self.skip.setVisible(view.question is not None or view.stage is SittingStage.TUTORIAL)
        reason = (monitor.reading and monitor.reading.reason) if state.sensor.connected else state.advice
        self.trouble.say(reason if reason and reason != SETTLING and not view.question else "", Tone.WARN)
        self._hint.setVisible(not self.trouble.text())
        ending = "" if view.question else "The pause gesture ends the sitting. "
        self._hint.setText(ending + self._about_help)

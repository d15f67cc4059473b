"""Recent gestures and attempts, and the corrections from which the profile learns."""

import time

from breathclick.core.kinds import Gesture
from breathclick.engine.commands import Missed, NotMeant, Order
from breathclick.engine.state import EngineState, HistoryEntry
from breathclick.ui import feedback
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.page import Page
from breathclick.ui.widgets.basic import Banner, Card, ToneMark, button, column, label, row, tab_in_reading_order
from breathclick.ui.widgets.controls import Dropdown, described
from breathclick.ui.widgets.theme import Tone, theme


class HistoryRow(Card):
    def __init__(self, link: EngineLink, entry: HistoryEntry) -> None:
        clock, title = time.strftime("%H:%M:%S", time.localtime(entry.wall_time)), feedback.entry_title(entry)
        words = "That was not meant" if entry.recognised else "That was missed"
        command = NotMeant(entry.number) if entry.recognised else Missed(entry.gesture, entry.number)
        self._correct = button(words, lambda: link.send(command), "quiet", name=f"{words}: {title} at {clock}")
        self._corrected = label(role="muted", wrap=False)
        what = column(label(title, "strong"), label(entry.outcome, "muted"), gap=0.05)
        mark, when = ToneMark(feedback.entry_tone(entry)), label(clock, "muted", wrap=False)
        when.setMinimumWidth(theme().px(4.6))
        super().__init__(row(when, mark, what, self._corrected, self._correct, gap=0.9), margin=0.6)

    def show_entry(self, entry: HistoryEntry, *, fitting: bool) -> None:
        self._corrected.setText(f"Learnt: {entry.correction}" if entry.correction else "")
        self._correct.setVisible(not entry.correction)
        self._correct.setEnabled(not fitting)


class HistoryPage(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._lines: dict[int, HistoryRow] = {}
        self._list, self._empty = column(gap=0.4), label("No gesture has been made yet.", "muted")
        self._which: Dropdown[Gesture] = Dropdown("The missed gesture", lambda _: None, list(feedback.NAMES.items()), 8)
        self._missed = button("That was missed", lambda: link.send(Missed(self._which.value())))
        self._undo = button("Undo", lambda: link.send(Order.UNDO_CORRECTION), name="Undo the last correction")
        self._learnt = Banner("", Tone.INFO, self._undo)
        unseen = described("A gesture left no trace?", "Say which, within half a minute.", self._which)
        self.lay_out(
            "History",
            "Say when a click was not meant or a gesture was missed, and breathclick learns from it.",
            Card(row(unseen, self._missed), margin=0.9),
            self._learnt,
            self._empty,
            self._list,
        )

    def show_state(self, state: EngineState) -> None:
        profile = state.profile
        if profile.fitting:
            self._learnt.say("Learning. This takes a few seconds.")
        else:
            self._learnt.say(profile.undo and f"Last correction: {profile.undo}", Tone.GOOD)
        self._undo.setEnabled(not profile.fitting)
        self._missed.setEnabled(state.sensor.connected and not profile.fitting)
        self._empty.setVisible(not state.history)
        for number in self._lines.keys() - {entry.number for entry in state.history}:
            self._lines.pop(number).deleteLater()
        for entry in state.history:
            if entry.number not in self._lines:
                self._add(entry)
            self._lines[entry.number].show_entry(entry, fitting=profile.fitting)

    def _add(self, entry: HistoryEntry) -> None:
        line = self._lines[entry.number] = HistoryRow(self.link, entry)
        self._list.insertWidget(0, line)
        tab_in_reading_order(self.window())

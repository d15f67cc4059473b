"""Trying the gestures while nothing is pressed."""

from breathclick.core.kinds import Gesture
from breathclick.engine.commands import Order
from breathclick.engine.state import EngineState, Status
from breathclick.ui import feedback
from breathclick.ui.drawings.gesture_shapes import breaths_in_words
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.page import Page
from breathclick.ui.panels.gesture_tiles import GestureTiles
from breathclick.ui.panels.live_breath import LiveBreath
from breathclick.ui.widgets.basic import Banner, button
from breathclick.ui.widgets.theme import Tone


class PracticePage(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._breath, self._tiles, self._verdict = LiveBreath(8), GestureTiles(link), Banner()
        self._ended = Banner("", Tone.WARN, button("Practise again", lambda: link.send(Order.START_PRACTICE)))
        self._since = 0
        self.lay_out(
            "Practise",
            "Try each gesture. Nothing is pressed, but SOS still calls for help, and the pause gesture ends practice.",
            self._ended,
            self._breath,
            self._verdict,
            self._tiles,
            growing=self._breath,
        )

    def enter(self) -> None:
        self._since = max((entry.number for entry in self.link.state.history), default=0)
        self.link.send(Order.START_PRACTICE)

    def leave(self) -> None:
        self.link.send(Order.END_PRACTICE)

    def show_state(self, state: EngineState) -> None:
        self._breath.show_state(state)
        ended = "Practice has ended, and it is paused." if state.paused else "Practice has ended: gestures act again."
        self._ended.say("" if state.practising or self.link.busy else ended, Tone.WARN)
        tries = [entry for entry in state.history if entry.number > self._since]
        made = [entry.gesture for entry in tries if entry.recognised]
        profile = state.profile.profile
        working = profile.working if profile else Gesture
        notes = {one: _times(made.count(one)) if one in made else breaths_in_words(one, profile) for one in working}
        self._tiles.show_notes(notes, feedback.fresh_gesture(state))
        self._tiles.offer_to_show()
        if state.status in (Status.NO_SENSOR, Status.POOR_SIGNAL):
            self._verdict.say(state.advice, Tone.WARN)
        elif state.breaths_counted:
            self._verdict.say(f"Counting breaths: {state.breaths_counted}")
        elif tries and tries[-1].recognised:
            self._verdict.say(f"{feedback.NAMES[tries[-1].gesture]} was recognised.", Tone.GOOD)
        elif tries:
            self._verdict.say(feedback.entry_words(tries[-1]), feedback.entry_tone(tries[-1]))
        else:
            self._verdict.say("Breathe as usual, then make a gesture when you are ready.")


def _times(count: int) -> str:
    return "Made once" if count == 1 else f"Made {count} times"

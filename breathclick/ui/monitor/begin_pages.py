"""The pages from which a sitting and paced breathing are begun."""

from breathclick.engine.state import EngineState
from breathclick.monitor.commands import LONGEST_NOTE, PACED_MINUTES, PACED_RATES_PER_MIN, Practice, ReloadMarker
from breathclick.monitor.meditation.marker import load_marker, save_marker
from breathclick.monitor.sittings.store import SittingStore
from breathclick.ui.link import ChangeDetector, EngineLink
from breathclick.ui.pages.form import Form
from breathclick.ui.pages.page import listed
from breathclick.ui.widgets.basic import Banner, button, label, row
from breathclick.ui.widgets.controls import Dropdown, Field, Slider, described
from breathclick.ui.widgets.theme import Tone, theme

SITTING_MINUTES = (2, 5, 10, 15, 20, 30, 45, 60)
HELD_BACK = "It ends by its timer or by the pause gesture. Meanwhile, clicks are held back."
PRACTICES = ((Practice.MEDITATING, "Meditating"), (Practice.LISTENING, "Listening to speech"))


class SitPage(Form):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self.practice = Dropdown("What you will do", lambda _practice: None, PRACTICES)
        self.note = Field("Note", example="Optional")
        self.note.setMaxLength(LONGEST_NOTE)
        self.note.setFixedWidth(theme().px(14))
        self.begin = button("Begin the sitting", self._begin, "primary")
        self.learn = button("Learn the marker", self._learn)
        self.marker, self._person = Banner(), ChangeDetector()
        lengths = _minutes({*SITTING_MINUTES, link.settings.monitor.sitting_minutes})
        ratings = "Concentration, sensory clarity and equanimity. Any gesture answers."
        how = "Record a listening sitting and a meditating one, of five minutes or more each, with your eyes closed."
        self.lay_out(
            "Sit",
            f"A quiet time with your breath. {HELD_BACK}",
            listed(
                self.choice("monitor.sitting_minutes", "Length", "", lengths),
                described("What you will do", "", self.practice),
                self.switch("monitor.ask_ratings", "Rate yourself before and after", ratings),
                described("Note", "", self.note),
            ),
            row(self.begin, None),
            label("Meditation marker", "heading"),
            listed(described("A live reading of meditation depth", how, self.learn)),
            self.marker,
        )

    def show_state(self, state: EngineState) -> None:
        super().show_state(state)
        self.begin.setEnabled(state.sensor.connected)
        if self._person.changed(state.profile.name):
            path = history_of(state).marker_path
            self.link.work(
                lambda: load_marker(path).value.describe() if path.exists() else "", self.marker.say, self._fail
            )

    def _begin(self) -> None:
        plan = self.link.settings.monitor.sitting(practice=self.practice.value(), note=self.note.text())
        self.link.send(plan, self.note.clear)

    def _learn(self) -> None:
        history = history_of(self.link.state)

        def learn() -> str:
            from breathclick.monitor.meditation.marker_fitting import learn_marker

            marker = learn_marker(list(history.read().records.values()))
            save_marker(history.marker_path, marker)
            return marker.describe()

        self.learn.setEnabled(False)
        self.marker.say("Learning from your sittings…")
        self.link.work(learn, self._learnt, self._fail)

    def _learnt(self, words: str) -> None:
        self.learn.setEnabled(True)
        self.marker.say(words)
        self.link.send(ReloadMarker())

    def _fail(self, words: str) -> None:
        self.learn.setEnabled(True)
        self.marker.say(words, Tone.WARN)


class PacedPage(Form):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self.begin = button("Set sail", lambda: link.send(link.settings.monitor.paced()), "primary")
        pace = Slider(
            "Breaths a minute",
            lambda per_min: link.change("monitor.paced_per_min", per_min),
            PACED_RATES_PER_MIN,
            0.5,
            lambda per_min: f"{per_min:g}",
        )
        self.follow("monitor.paced_per_min", pace.show_value)
        lengths = _minutes({*PACED_MINUTES, link.settings.monitor.paced_minutes})
        self.lay_out(
            "Paced breathing",
            f"Breathe slowly, in time with a ring, and your breath sails a boat. {HELD_BACK}",
            listed(
                self.choice("monitor.paced_minutes", "Length", "", lengths),
                described("Breaths a minute", "At 6: in for 4 seconds, hold for 1, out for 5.", pace),
                self.switch(
                    "monitor.tutorial", "Show the tutorial first", "Three short pages that turn by themselves."
                ),
                self.switch("monitor.still_picture", "Still picture", "Nothing moves; words and a count guide you."),
            ),
            row(self.begin, None),
        )

    def show_state(self, state: EngineState) -> None:
        super().show_state(state)
        self.begin.setEnabled(state.sensor.connected)


def history_of(state: EngineState) -> SittingStore:
    return SittingStore.of(state.monitor.person if state.monitor else state.profile.name)


def _minutes(lengths: set[float]) -> list[tuple[float, str]]:
    return [(minutes, f"{minutes:g} {'minute' if minutes == 1 else 'minutes'}") for minutes in sorted(lengths)]

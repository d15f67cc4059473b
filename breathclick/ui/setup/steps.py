"""The steps of the first start that no other window has."""

from functools import partial

from breathclick.control.actions import HELP, PAUSE, describe
from breathclick.control.help.call import DISCLAIMER
from breathclick.control.mappings.library import load_mapping
from breathclick.control.state import DEFAULT_MAPPING
from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import Gesture
from breathclick.engine.commands import UseMapping
from breathclick.engine.state import EngineState
from breathclick.ui.feedback import NAMES
from breathclick.ui.link import EngineLink
from breathclick.ui.pages.help import HelpForm
from breathclick.ui.pages.page import Page, listed
from breathclick.ui.panels.gesture_tiles import GestureTiles
from breathclick.ui.panels.sensor_cards import HowToWear, SignalCheck
from breathclick.ui.panels.sensor_choice import SensorChoice
from breathclick.ui.panels.start_at_login import StartAtLogin
from breathclick.ui.widgets.basic import Banner, column, label
from breathclick.ui.widgets.controls import OptionButton
from breathclick.ui.widgets.theme import Tone

USUAL = {Gesture.TRIPLE: (PAUSE,), Gesture.SOS: (HELP,)}
BREATHING_WARNING = (
    "Gestures are deep and quick breaths. If the person uses a ventilator, or has a heart or lung condition, ask "
    "their doctor first. Stop whenever they feel dizzy or short of breath."
)


class SensorStep(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self.choice = SensorChoice(link)
        lead = "Work this computer by breathing. First, choose what will sense the breath."
        self.lay_out("Welcome to breathclick", lead, self.choice)


class WearStep(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self.wearing = HowToWear(16)
        lead = "Sit or lie as you will when you use the computer."
        self.lay_out("Put the sensor on", lead, self.wearing, Banner(BREATHING_WARNING, Tone.WARN))


class SignalStep(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self.check = SignalCheck(17)
        self.lay_out(
            "Check the signal",
            "Take one deep breath, and let it out. The curve should rise and fall with it.",
            self.check,
        )

    def show_state(self, state: EngineState) -> None:
        self.check.show_state(state)


class MappingStep(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._warnings = Banner()
        mappings = sorted(link.state.mappings, key=lambda mapping: mapping[0] != DEFAULT_MAPPING)
        self._options = {
            name: OptionButton(title, _in_words(name), partial(link.send, UseMapping(name))) for name, title in mappings
        }
        lead = "Triple pauses and SOS calls for help, unless a mapping says otherwise. You can change this at any time."
        self.lay_out("Choose what the gestures do", lead, self._warnings, column(*self._options.values(), gap=0.5))
        if link.state.mapping in self._options:
            self._options[link.state.mapping].setChecked(True)

    def show_state(self, state: EngineState) -> None:
        self._warnings.say(" ".join(state.control.warnings), Tone.WARN)


class HelpStep(HelpForm):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self.lay_out(
            "Calling for help",
            "SOS sounds an alarm after a countdown. Listen to it from where you will be, and choose what happens if "
            "the sensor slips or is unplugged.",
            self.volume,
            listed(self.trial(), *self.loss_lines()),
            label("A message to a phone can be added later, under Call for help.", "muted"),
        )


class FinishStep(Page):
    def __init__(self, link: EngineLink) -> None:
        super().__init__(link)
        self._tiles, self._obstacle, self._warning = GestureTiles(link), Banner(), Banner()
        self.start_at_login = StartAtLogin(proposed=True)
        self.lay_out(
            "Ready",
            "Once you finish, gestures press real keys. breathclick keeps listening when its windows are closed: "
            "click its icon in the tray, or start it again, to get back.",
            self._obstacle,
            self._warning,
            self._tiles,
            listed(self.start_at_login),
            Banner(DISCLAIMER, Tone.WARN),
        )

    def show_state(self, state: EngineState) -> None:
        self._tiles.show_notes(dict(state.control.bindings))
        self._obstacle.say(self.link.engine.desktop_obstacle or "", Tone.BAD)
        self._warning.say(self.link.engine.desktop_warning, Tone.WARN)


def _in_words(name: str) -> str:
    try:
        gestures = load_mapping(name).gestures
    except BreathclickError as error:
        return str(error)
    own = {gesture: actions for gesture, actions in gestures.items() if actions != USUAL.get(gesture)}
    return " ".join(f"{NAMES[gesture]}: {describe(actions)}." for gesture, actions in own.items())

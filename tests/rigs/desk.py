"""A controller with a perfect recogniser in front of it, for tests that read as what the user did."""

import bisect

from breathclick.control import actions, effects
from breathclick.control.controller import Controller
from breathclick.control.inquiries import Area, Findings, Inquiry, Target
from breathclick.control.mappings.library import Catalogue, Library
from breathclick.control.mappings.mapping_file import parse_mapping
from breathclick.control.settings import ControlSettings
from breathclick.control.state import Abilities, ControlState, Screen
from breathclick.core.events import GestureEvent, QuickBreath
from breathclick.core.kinds import BREATHS_OF, Breath, Gesture

FULL_HD = (Screen(0, 0, 1920, 1080),)
LENGTH_S = {Breath.DEEP: 2.5, Breath.QUICK: 0.9}


class Desk:
    """`mapping` is a shipped mapping's name, or the lines under [gestures]. Other keywords are settings."""

    def __init__(self, mapping="desktop", working=tuple(Gesture), screens=FULL_HD, *, catalogue=None, state=None,
                 help_settings=None, learnt=None, quick_breath=True, **settings):  # fmt: skip
        self.catalogue = catalogue or Library().catalogue
        if "=" in mapping:
            own = parse_mapping(f"[gestures]\n{mapping}".encode(), "own.toml")
            self.catalogue, mapping = Catalogue({**self.catalogue.mappings, "own": own}, self.catalogue.menu), "own"
        abilities = Abilities(frozenset(map(Gesture, working)), quick_breath)
        self.effects = []
        self.controller = Controller(
            self.effects.append,
            self.catalogue,
            state or ControlState(mapping),
            abilities,
            ControlSettings(**settings),
            help_settings,
            learnt,
            screens,
        )
        self.now = 0.0
        self.delay_s = 0.4
        self._coming = []

    @property
    def view(self):
        return self.controller.view

    @property
    def log(self):
        return [line for line in map(_in_words, self.effects) if line]

    @property
    def notices(self):
        return [effect.text for effect in self.of_type(effects.Notice)]

    @property
    def labels(self):
        return [option.label for option in self._options()]

    def of_type(self, kind):
        return [effect for effect in self.effects if isinstance(effect, kind)]

    def do(self, method, *arguments):
        getattr(self.controller, method)(*arguments)

    def perform(self, act, at):
        breaths, end = (Breath.QUICK,) if act == "quick" else BREATHS_OF[Gesture(act)], at
        for breath in breaths:
            onset, end = end, end + LENGTH_S[breath]
            if breath is Breath.QUICK:
                self._expect(QuickBreath(onset, end + self.delay_s, 0.99, in_gesture=act != "quick"))
        if act != "quick":
            self._expect(GestureEvent(Gesture(act), at, end, end + 2 * self.delay_s, 0.99))
        return end

    def advance(self, seconds):
        self.now += seconds
        known = len(self.effects)
        while self._coming and self._coming[0].emitted <= self.now:
            self.do("observe", self._coming.pop(0))
        self.do("advance", self.now)
        return self.effects[known:]

    def breathe(self, *acts, at=None):
        for act in acts:
            self.perform(act, self.now + 0.5 if at is None else at)
            self.advance(self._coming[-1].emitted - self.now + 1e-6)

    def choose(self, *labels, switch="quick"):
        """Begins the switch at the best moment for each option in turn."""
        for label in labels:
            option = next(option for option in self._options() if option.label == label)
            self.breathe(switch, at=option.turn.next_moment(self.now + 0.3))

    def _options(self):
        view = self.view
        panel = view.menu or view.scanner.panel
        return [option for row in panel.rows for option in row]

    def _expect(self, observation):
        bisect.insort(self._coming, observation, key=lambda each: each.emitted)


def _in_words(effect):
    match effect:
        case actions.PressKeys(keys):
            return f"key {'+'.join(keys)}"
        case actions.TypeText(text):
            return f"text {text}"
        case actions.Click(button, count):
            return f"click {'double' if count == 2 else button.side}"
        case actions.Scroll(right, down):
            return f"scroll {right} {down}"
        case actions.Move(right_px, down_px):
            return f"move {right_px} {down_px}"
        case actions.Say(text):
            return f"say {text}"
        case actions.Launch(name):
            return f"launch {name}"
        case actions.Run(arguments):
            return f"run {arguments}"
        case effects.SetHeld(inputs):
            return f"hold {'+'.join(inputs)}" if inputs else "release"
        case effects.SetAlarm(on):
            return "alarm" if on else "quiet"
        case effects.PlaySound(effects.Sound.PAUSED | effects.Sound.RESUMED as cue):
            return cue.value
        case effects.Notice(text) if text.startswith("Calling for help"):
            return "countdown"
        case effects.Warn():
            return "warning"
        case effects.EndActivity(mode):
            return f"end {mode}"
        case actions.Do(name):
            return "start sitting" if name == "sitting" else name
    return None


class DeskWithPrograms(Desk):
    """Answers each inquiry at the next step, from `targets`, `programs`, `windows` and `problem`."""

    def __init__(self, *arguments, targets=(), programs=(), windows=(), **options):
        super().__init__(*arguments, **options)
        self.targets, self.programs, self.windows, self.problem = tuple(targets), tuple(programs), tuple(windows), ""
        self.controller.can_inspect, self._answered = True, 0

    def advance(self, seconds):
        known = len(self.effects)
        asked, self._answered = self.effects[self._answered :], known
        for inquiry in (effect for effect in asked if isinstance(effect, Inquiry)):
            checked = getattr(inquiry, "target", None)
            targets = tuple(one for one in self.targets if checked in (None, one))
            self.do("inform", Findings(inquiry, targets, self.programs, self.windows, self.problem))
        super().advance(seconds)
        return self.effects[known:]

    def settle(self, seconds=0.3):
        for _ in range(round(seconds * 10)):
            self.advance(0.1)


def grid(count, **facts):
    return [Target(str(n), Area(60 * (n % 25), 30 * (n // 25), 50, 20), f"digest {n}", **facts) for n in range(count)]

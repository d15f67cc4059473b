"""How fast a simulated user types and points, from a sensor's samples through the real pipeline to output actions."""

import argparse
import json
import statistics
import sys
import unicodedata
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks.overlay_user import GaveUpError, Goal, OverlayUser
from breathclick.breath.front_ends import open_front_end, trace_of
from breathclick.control.controller import Controller
from breathclick.control.effects import Effect
from breathclick.control.keyboard.layout import typable
from breathclick.control.language import ENGLISH, language_of
from breathclick.control.mappings.library import Catalogue, built_in_menu, load_mapping
from breathclick.control.settings import ControlSettings, KeyboardMethod, SwitchChoice
from breathclick.control.state import DEFAULT_MAPPING, Screen
from breathclick.control.view import View
from breathclick.core.errors import BreathclickError
from breathclick.core.folders import shipped_folder
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.storage import read_bytes
from breathclick.core.text import decode_text
from breathclick.engine.parts import abilities_of
from breathclick.gestures.fit.fitting import fit_profile
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.profile import Profile, Take
from breathclick.simulation.person import Act, SimulatedPerson
from breathclick.simulation.takes import calibration_take

SCREEN = Screen(0, 0, 1920, 1080)
TARGET_PX = 24
BETWEEN_CLICKS_S = 10.0
METHODS = {
    "clocks": ControlSettings(language=ENGLISH, learn_words=False),
    "baseline": ControlSettings(
        language=ENGLISH, switch=SwitchChoice.GESTURE, keyboard=KeyboardMethod.ROWS, predict=False
    ),
    "rows_quick": ControlSettings(language=ENGLISH, keyboard=KeyboardMethod.ROWS, predict=False),
    "rows_quick_predicted": ControlSettings(language=ENGLISH, keyboard=KeyboardMethod.ROWS, learn_words=False),
}


class SimulatedPc:
    """A simulated person wears the sensor anew after calibrating, and the controller sees only what is recognised."""

    def __init__(
        self, profile: Profile, person: int, seed: int, settings: ControlSettings, screen: Screen = SCREEN
    ) -> None:
        self._person = SimulatedPerson(profile.kind, person, wearing=1 + seed)
        self._front_end, self._recogniser = open_front_end(profile.kind), open_recogniser(profile.kind, profile)
        mapping = load_mapping(shipped_folder("mappings") / f"{DEFAULT_MAPPING}.toml")
        catalogue = Catalogue({DEFAULT_MAPPING: mapping}, built_in_menu())
        self._effects: list[Effect] = []
        self.controller = Controller(
            self._effects.append, catalogue, abilities=abilities_of(profile), settings=settings, screens=(screen,)
        )
        self.view: View = self.controller.view
        self.advance(30)

    @property
    def now(self) -> float:
        return self._person.now

    def perform(self, act: Act, at: float) -> float:
        return self._person.perform(act, at).end

    def advance(self, seconds: float) -> list[Effect]:
        observations = self._recogniser.push(self._front_end.push(self._person.advance(seconds)))
        for observation in observations:
            self.controller.observe(observation)
        self.controller.advance(self.now)
        return self.take_effects()

    def take_effects(self) -> list[Effect]:
        effects, self._effects[:] = list(self._effects), []
        self.view = self.controller.view
        return effects


def calibrated(kind: SensorKind, person: int) -> Profile:
    block, marks = calibration_take(kind, person)
    return fit_profile(kind, [Take(trace_of(kind, [block]), tuple(marks))])


def type_phrases(user: OverlayUser, phrases: list[str]) -> tuple[float, float]:
    """Words a minute and breaths a character. The Enter between phrases is neither timed nor counted."""
    seconds, breaths = 0.0, 0
    for phrase in phrases:
        user.open("Keyboard")
        began, before = user.rig.now, user.breaths
        user.type(phrase)
        seconds, breaths = seconds + user.rig.now - began, breaths + user.breaths - before
        user.end_line()
    characters = sum(map(len, phrases))
    return characters / 5 / (seconds / 60), breaths / characters


def click_targets(user: OverlayUser, count: int, seed: int) -> dict[str, float]:
    """Each is timed from the pointer's opening to a click inside the target, with every new attempt included."""
    rng = np.random.default_rng(seed)
    seconds, breaths, clicked = [], [], len(user.clicks)
    for _ in range(count):
        user.open("Pointer")
        began, before = user.rig.now, user.breaths
        left, top = (int(rng.integers(size - TARGET_PX + 1)) for size in (SCREEN.width, SCREEN.height))
        user.click(Goal(left, top, TARGET_PX))
        seconds.append(user.rig.now - began)
        breaths.append(user.breaths - before)
        user.wait(BETWEEN_CLICKS_S)
    return {
        "point_s": statistics.median(seconds),
        "point_breaths": statistics.median(breaths),
        "point_p90_s": float(np.percentile(seconds, 90)),
        "wrong_clicks_per_target": (len(user.clicks) - clicked - count) / count,
    }


def read_phrases(path: Path) -> list[str]:
    text = unicodedata.normalize("NFC", decode_text(read_bytes(path, 1024 * 1024), path.name))
    text = text.translate(str.maketrans("\u2018\u2019\u201c\u201d\u2013\u2014", "''\"\"--"))
    phrases = [" ".join(line.split()) for line in text.splitlines() if line.strip()]
    if not phrases:
        raise BreathclickError(f"{path} holds no phrases; write one on each line.")
    if missing := set("".join(phrases).lower()) - typable(language_of(ENGLISH)):
        raise BreathclickError(f"The keyboard has no {' '.join(sorted(missing))}; take those out of {path}.")
    return phrases


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--phrases", type=Path, default=Path(__file__).with_name("phrases.txt"), help="one a line")
    parser.add_argument(
        "--seed", type=int, default=0, help="chooses the fit of the sensor, the breaths, slips and targets"
    )
    parser.add_argument("--person", type=int, default=0, help="whose way of breathing; 0 is the typical one")
    parser.add_argument("--targets", type=int, default=200)
    parser.add_argument("--sensor", type=SensorKind, default=SensorKind.BAND)
    others = list(METHODS)[1:]
    parser.add_argument("--against", nargs="*", choices=others, default=["baseline"], help="other ways to type")
    options = parser.parse_args()
    phrases, profile = read_phrases(options.phrases), calibrated(options.sensor, options.person)

    def user_of(method: str) -> OverlayUser:
        switch: Act = Gesture.SINGLE if METHODS[method].switch is SwitchChoice.GESTURE else "quick"
        return OverlayUser(
            SimulatedPc(profile, options.person, options.seed, METHODS[method]), options.seed, switch=switch
        )

    user = user_of("clocks")
    figures = dict(zip(("wpm", "breaths_per_char"), type_phrases(user, phrases), strict=True))
    figures |= click_targets(user, options.targets, options.seed)
    figures["false_sos_per_h"] = user.sos_calls / (user.rig.now / 3600)
    for method in options.against:
        figures[f"{method}_wpm"], figures[f"{method}_breaths_per_char"] = type_phrases(user_of(method), phrases)
    print(json.dumps({name: round(figure, 2) for name, figure in figures.items()}))


if __name__ == "__main__":
    try:
        main()
    except (BreathclickError, GaveUpError) as error:
        print(error, file=sys.stderr)
        sys.exit(2)

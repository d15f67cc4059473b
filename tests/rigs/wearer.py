"""A simulated person at the whole engine, stepped on the test's own thread, with the actions written to a list."""

import math
import time
from dataclasses import replace

import numpy as np

from breathclick.core.folders import user_folder
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.demonstration import answer_if_simulated
from breathclick.engine.engine import Engine
from breathclick.gestures.decider import UNCLEAR
from breathclick.gestures.profile.loading import profile_path, save_profile
from breathclick.gestures.profile.profile import GestureSetting, Profile
from breathclick.process.options import Options
from breathclick.sensors.playback import SimulatedSource
from breathclick.sensors.source import SourceState, SourceStatus

LETTERS = """
[gestures]
single = { key = "a" }
double = { hold = "ctrl" }
triple = { do = "pause" }
sos = { do = "help" }
"""


def write_mapping(text=LETTERS, name="letters"):
    path = user_folder() / "mappings" / f"{name}.toml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def forgiving_profile():
    """For tests of what a gesture leads to, which a miss would only make flaky."""
    settings = dict.fromkeys(Gesture, GestureSetting(sensitivity=0.8))
    save_profile(profile_path("default"), Profile(SensorKind.BAND, gestures=settings))


class FallibleSensor(SimulatedSource):
    """Gives a second of breathing for each read. `fault` is None, "lost", "gap", "flat", "nan", "huge" or "raises"."""

    def __init__(self, seed=0):
        super().__init__(SensorKind.BAND, seed, math.inf)
        self.fault = None
        self._told_lost = False

    def read(self, timeout_s):
        if self.fault == "raises":
            raise RuntimeError("a library's bug")
        readings = super().read(timeout_s)
        if self._told_lost != (self.fault == "lost"):
            self._told_lost = not self._told_lost
            state = SourceState.LOST if self._told_lost else SourceState.CONNECTED
            readings.insert(0, SourceStatus(state, f"The band is {state}."))
        statuses = [reading for reading in readings if isinstance(reading, SourceStatus)]
        blocks = readings[len(statuses) :]
        if value := {"flat": 7.0, "nan": math.nan, "huge": 1e308}.get(self.fault):
            blocks = [replace(block, values=np.full_like(block.values, value)) for block in blocks]
        return statuses + ([] if self.fault in ("lost", "gap") else blocks)


class Wearer:
    def __init__(self, restart=None, **options):
        if "mapping" not in options:
            write_mapping()
        options = Options(**{"mapping": "letters", "dry_run": True, "speed": math.inf, **options})
        self.sensor = FallibleSensor()
        self.log = []
        self.engine = Engine(
            options, restart=restart, write=self.log.append, on_cue=answer_if_simulated, source=self.sensor
        )
        self.wait(20)

    @property
    def state(self):
        return self.engine.state

    @property
    def notices(self):
        return "\n".join(notice.text for notice in self.state.notices)

    def wait(self, seconds):
        for _ in range(math.ceil(seconds)):
            self.engine.step()

    def until(self, condition, most_s=3000):
        """Lets sample time pass."""
        for _ in range(most_s):
            if condition(self.state):
                return
            self.engine.step()
        raise AssertionError("it never came about")

    def eventually(self, condition):
        """Lets real time pass, for what happens in the background."""
        deadline = time.monotonic() + 60
        while not condition(self.state):
            assert time.monotonic() < deadline, "it never came about"
            time.sleep(0.02)
            self.engine.step()

    def begin(self, act):
        """Gives the seconds until the act is over."""
        act = Gesture(act) if act in list(Gesture) else act
        return self.sensor.perform(act, at=self.sensor.now + 2).end - self.sensor.now

    def breathe(self, *acts):
        """Like a person, tries again when a gesture was not clear enough."""
        for act in acts:
            for _ in range(4):
                before = self.state.history
                self.wait(self.begin(act) + 3)
                if self.sensor.fault or (self.state.history != before and self.state.history[-1].outcome != UNCLEAR):
                    break

    def do(self, command):
        """No sample comes meanwhile, so the outcome does not depend on how long the work takes."""
        done = self.engine.send(command)
        self.sensor.read = lambda timeout_s: []
        try:
            self.eventually(lambda _: done.done())
        finally:
            del self.sensor.read
        done.result()

    def close(self):
        self.engine.stop()

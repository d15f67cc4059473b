"""Hosts a guided calibration: its sounds, its saving and its fit, while SOS still calls for help."""

import math
from collections.abc import Callable
from dataclasses import replace

from breathclick.breath.trace import Trace
from breathclick.control.effects import Sound
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import Gesture
from breathclick.engine.commands import Calibrate
from breathclick.engine.jobs import Job, Jobs
from breathclick.engine.state import CalibrationState
from breathclick.gestures.guide import Guide
from breathclick.gestures.guide_store import CalibrationStore
from breathclick.gestures.guide_view import Cue, Stage
from breathclick.gestures.profile import Profile
from breathclick.gestures.protocol import load_protocol
from breathclick.userdata.profiles import OpenProfile

RESULT_SHOWN_S = 120.0
NO_SIGNAL = "The calibration stopped because the signal was lost. The finished trials are kept for next time."


class Calibrating:
    def __init__(self, wish: Calibrate, opened: OpenProfile, jobs: Jobs, done: Callable[[Profile], None]) -> None:
        """Reads files, so it belongs in a job."""
        kind = opened.profile.kind
        self._jobs, self._done = jobs, done
        self._store = CalibrationStore(opened.path, kind)
        if wish.afresh:
            self._store.discard()
        self._guide = Guide(load_protocol(kind), wish.gestures, self._store.unfinished())
        self._ending: CalibrationState | None = None
        self._ended_at, self._now = math.inf, 0.0
        self._sos_asked_until = -math.inf

    @property
    def guiding(self) -> bool:
        return self._ending is None

    @property
    def holds_clicks_back(self) -> bool:
        return self._ending is None or self._ending.fitting

    @property
    def state(self) -> CalibrationState:
        return self._ending or CalibrationState(self._guide.view)

    def is_over(self, now: float) -> bool:
        """The result puts itself away, because the user has no hand to do it with."""
        self._now = now
        return now - self._ended_at > RESULT_SHOWN_S

    def asked_for(self, event: GestureEvent) -> bool:
        """While SOS is being tried it cannot be told from a call for help. In the rests it is a call again."""
        return event.start < self._sos_asked_until

    def push(self, trace: Trace) -> list[Cue]:
        cues = self._guide.push(trace) if self.guiding else []
        for cue in cues:
            asks_for_sos = cue.gesture is Gesture.SOS and cue.stage not in (Stage.REST, Stage.WAITING)
            self._sos_asked_until = math.inf if asks_for_sos else min(self._sos_asked_until, cue.time)
            if cue.stage is Stage.DONE:
                self._fit()
            elif cue.stage is Stage.STOPPED:
                self.interrupt(NO_SIGNAL)
            elif cue.kept:
                self._keep()
        return cues

    def interrupt(self, why: str) -> None:
        if self.guiding:
            self._keep()
            self._end(CalibrationState(self._guide.view, problem=why))

    def _keep(self) -> None:
        if takes := self._guide.takes:
            self._jobs.save(lambda: self._store.keep(takes))

    def _fit(self) -> None:
        self._keep()
        takes, shown = self._guide.takes, CalibrationState(self._guide.view)
        self._ending = replace(shown, fitting=True)

        def fit() -> Profile:
            self._jobs.wait_for_saves()
            return self._store.finish(takes)

        def fitted(profile: Profile) -> None:
            self._end(replace(shown, result=profile))
            self._done(profile)

        def failed(error: BreathclickError) -> None:
            self._end(replace(shown, problem=str(error)))

        self._jobs.add(lambda: Job(fit, fitted, failed))

    def _end(self, ending: CalibrationState) -> None:
        self._ending, self._ended_at = ending, self._now
        self._sos_asked_until = min(self._sos_asked_until, self._now)


def sound_of(cue: Cue) -> Sound | None:
    if cue.stage is Stage.VERDICT:
        return Sound.ACCEPTED if cue.usable else Sound.REJECTED
    return {Stage.TRIAL: Sound.GO, Stage.REST: Sound.REST, Stage.DONE: Sound.FINISHED}.get(cue.stage)

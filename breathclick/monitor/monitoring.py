"""The monitor as the engine hosts it: traces, gestures, EEG and commands go in, and a state to draw comes out."""

from collections import deque
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path

from breathclick.breath.trace import Trace
from breathclick.core.errors import BreathclickError
from breathclick.core.events import GestureEvent, Observation
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import SampleBlock
from breathclick.monitor.breathing.phase import USUAL_PERIOD_S, Upright, phase_at_end
from breathclick.monitor.breathing.reading import BreathReading, CyclePhase
from breathclick.monitor.breathing.tracker import BreathTracker, Second, is_countable
from breathclick.monitor.commands import Answer, BeginSitting, EndSitting, MonitorCommand, ReloadMarker
from breathclick.monitor.meditation.eeg import EegSecond, EegTracker
from breathclick.monitor.meditation.marker import Marker, load_marker
from breathclick.monitor.meditation.stockwell import breath_features
from breathclick.monitor.sittings.record import SittingSecond, last_second_of
from breathclick.monitor.sittings.saver import SittingSaver
from breathclick.monitor.sittings.sitting import Sitting
from breathclick.monitor.sittings.store import SittingStore
from breathclick.monitor.state import MonitorState

CHART_S = 300
SAVE_EVERY_S = 2
DEPTH_SMOOTHING_S = 10
EEG_STALE_S = 3
ENDED = "The sitting has ended."

FileWork = Callable[[], list[str]]  # gives notices


class Monitoring:
    """For one thread. Its methods return notices for the user, and trouble with files never makes them raise.

    All work on files goes to `defer`, which may do it later and on another thread, but in order.
    """

    def __init__(
        self,
        kind: SensorKind,
        person: str = "default",
        inhale_sign: int = 1,
        defer: Callable[[FileWork], None] | None = None,
    ) -> None:
        self._defer = defer or (lambda work: self._notices.extend(work()))
        self._kind, self._person, self._inhale_sign = kind, person, inhale_sign
        self._upright = Upright(inhale_sign)
        self._history = SittingStore.of(person)
        self._tracker = BreathTracker(kind)
        self._eeg_tracker = EegTracker()
        self._eeg: deque[EegSecond] = deque(maxlen=60)
        self._depth: float | None = None
        self._readings: deque[BreathReading] = deque(maxlen=CHART_S)
        self._depths: deque[float] = deque(maxlen=DEPTH_SMOOTHING_S)
        self._phase: CyclePhase | None = None
        self._now = 0.0
        self._slow_s = 0
        self._open: tuple[Sitting, SittingSaver] | None = None
        self._unsaved: list[SittingSecond] = []
        self._finished: Path | None = None
        self._notices: list[str] = []
        self._marker: Marker | None = None
        self._defer(self._load_marker)

    @property
    def sitting_open(self) -> bool:
        return self._open is not None

    def push(self, trace: Trace, observations: Sequence[Observation] = ()) -> list[str]:
        moments = [self._note(second) for second in self._tracker.push(trace, observations)]
        if len(trace):
            self._now = float(trace.times[-1])
        if self._open:
            sitting = self._open[0]
            sitting.push(trace, [seen for seen in observations if isinstance(seen, GestureEvent)], self._inhale_sign)
            self._unsaved += filter(None, map(sitting.take, moments))
            self._save_if_due()
        return self._take_notices()

    def push_eeg(self, block: SampleBlock) -> None:
        self._eeg += self._eeg_tracker.push(block)

    def handle(self, command: MonitorCommand) -> list[str]:
        match command:
            case BeginSitting():
                self._begin(command)
            case EndSitting() if self._open:
                self._open[0].end(gently=command.gently)
            case Answer() if self._open:
                self._open[0].answer(command.value)
            case ReloadMarker():
                self._defer(self._load_marker)
        self._save_if_due()
        return self._take_notices()

    def close(self) -> list[str]:
        return self.handle(EndSitting())

    def state(self) -> MonitorState:
        eeg = self._eeg[-1].reading if self._eeg and self._now - self._eeg[-1].time < EEG_STALE_S else None
        return MonitorState(
            self._kind,
            self._person,
            self._now,
            self._tracker.recent,
            self._upright.sign,
            tuple(self._readings),
            self._follow_phase(),
            self._slow_s,
            eeg,
            self._depth,
            self._open[0].view() if self._open else None,
            self._finished,
        )

    def _follow_phase(self) -> CyclePhase | None:
        recent = self._tracker.recent
        if recent is None or not is_countable(recent[-1:])[0]:
            self._phase = None
        else:
            rate = self._readings[-1].rate if self._readings else None
            period_s = 60 / rate if rate else USUAL_PERIOD_S
            self._phase = phase_at_end(recent.breath * self._upright.sign, period_s, self._phase)
        return self._phase

    def _note(self, second: Second) -> SittingSecond:
        reading = second.reading
        self._readings.append(reading)
        self._slow_s += reading.slow
        if self._kind is SensorKind.ACCEL and second.past and reading.rate:
            self._upright.watch(second.past.breath)
        # The EEG of the second before has surely arrived, whichever stream runs ahead.
        eeg = next((seen.features for seen in self._eeg if seen.time == reading.time - 1), None)
        depth = None
        if (marker := self._marker) and second.past and reading.rate:
            breath = breath_features(second.past.breath)
            depth = None if breath is None else marker.depth(breath, eeg)
        if depth is not None:
            self._depths.append(depth)
            depth = sum(self._depths) / len(self._depths)
        self._depth = depth
        return SittingSecond(reading, last_second_of(self._kind, second.past) if self._open else None, eeg, depth)

    def _begin(self, plan: BeginSitting) -> None:
        if self._open:
            self._notices.append("A sitting is already under way.")
        elif self._tracker.recent is None:
            self._notices.append("A sitting needs a signal; connect the sensor first.")
        else:
            began = datetime.now().astimezone()
            self._open = Sitting(plan, self._kind, began, self._now), SittingSaver(self._history)

    def _save_if_due(self) -> None:
        if not self._open:
            return
        sitting, saver = self._open
        if len(self._unsaved) >= SAVE_EVERY_S or (sitting.over and sitting.has_run):
            about, moments, last, self._unsaved = sitting.about(), self._unsaved, sitting.over, []

            def save() -> list[str]:
                notices = saver.save(about, moments, last=last)
                self._finished = saver.finished or self._finished
                return notices

            self._defer(save)
        if sitting.over:
            self._open = None
            self._notices.append(ENDED)

    def _load_marker(self) -> list[str]:
        try:
            loaded = load_marker(self._history.marker_path) if self._history.marker_path.exists() else None
        except (BreathclickError, OSError) as problem:
            self._marker = None
            return [str(problem)]
        self._marker = loaded.value if loaded and loaded.value.kind is self._kind else None
        return [loaded.notice] if loaded and loaded.notice else []

    def _take_notices(self) -> list[str]:
        notices, self._notices = self._notices, []
        return notices

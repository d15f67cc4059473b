"""The monitor as the engine hosts it: traces, gestures, EEG and commands go in, and a state to draw comes out."""

from collections import deque
from collections.abc import Sequence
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
from breathclick.monitor.sittings.sitting import Sitting
from breathclick.monitor.sittings.sitting_file import SittingWriter
from breathclick.monitor.sittings.store import SittingStore
from breathclick.monitor.state import MonitorState

CHART_S = 300
SAVE_EVERY_S = 2
DEPTH_SMOOTHING_S = 10
EEG_STALE_S = 3
ENDED = "The sitting has ended."


class Monitoring:
    """For one thread. Its methods return notices for the user, and trouble with files never makes them raise."""

    def __init__(self, kind: SensorKind, person: str = "default", inhale_sign: int = 1) -> None:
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
        self._open: tuple[Sitting, SittingWriter] | None = None
        self._unsaved: list[SittingSecond] = []
        self._saving_fails = False
        self._finished: Path | None = None
        self._notices: list[str] = []
        self._marker = self._load_marker()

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
                self._marker = self._load_marker()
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
        if self._marker and second.past and reading.rate:
            breath = breath_features(second.past.breath)
            depth = None if breath is None else self._marker.depth(breath, eeg)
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
            self._open = Sitting(plan, self._kind, began, self._now), SittingWriter(self._history.new_path(began))
            self._saving_fails = False

    def _save_if_due(self) -> None:
        if not self._open:
            return
        sitting, writer = self._open
        if len(self._unsaved) >= SAVE_EVERY_S or (sitting.over and sitting.has_run):
            moments, self._unsaved = self._unsaved, []
            try:
                writer.save(sitting.about(), moments)
            except BreathclickError as problem:
                self._notices += [] if self._saving_fails and not sitting.over else [str(problem)]
                self._saving_fails = True
            else:
                self._saving_fails = False
                if sitting.over:
                    writer.close()
                    self._finished = writer.path
        if sitting.over:
            self._open = None
            self._notices.append(ENDED)

    def _load_marker(self) -> Marker | None:
        try:
            loaded = load_marker(self._history.marker_path) if self._history.marker_path.exists() else None
        except (BreathclickError, OSError) as problem:
            self._notices.append(str(problem))
            return None
        if loaded and loaded.notice:
            self._notices.append(loaded.notice)
        return loaded.value if loaded and loaded.value.kind is self._kind else None

    def _take_notices(self) -> list[str]:
        notices, self._notices = self._notices, []
        return notices

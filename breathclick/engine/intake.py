"""From the sensor to observations: the source, the profile in use, and the monitor beside them."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from breathclick.breath.trace import Trace
from breathclick.core.errors import BreathclickError
from breathclick.core.events import Observation
from breathclick.core.kinds import SensorKind
from breathclick.core.quality import Quality
from breathclick.core.samples import SampleBlock
from breathclick.engine.jobs import Job, Jobs
from breathclick.engine.notices import Notices
from breathclick.engine.recognition import Recognition, SignalChange
from breathclick.engine.sensor import Sensor
from breathclick.engine.state import SensorState
from breathclick.monitor.commands import MonitorCommand
from breathclick.monitor.monitoring import Monitoring
from breathclick.monitor.state import MonitorState
from breathclick.process.options import Options
from breathclick.sensors.live import LiveSource
from breathclick.sensors.playback import FileSource, SimulatedSource
from breathclick.sensors.source import Source
from breathclick.sensors.sources import open_source
from breathclick.simulation.person import SimulatedPerson
from breathclick.userdata.profiles import OpenProfile, open_named_profile, open_persons_profile

REOPEN_S = 3.0

Heard = tuple[Trace, list[Observation | SignalChange]]


@dataclass(frozen=True)
class Opened:
    spec: str
    source: Source
    profile: OpenProfile
    listening: Recognition


class Intake:
    """`on_change` is called when another sensor or another person takes over."""

    def __init__(self, options: Options, notices: Notices, jobs: Jobs, on_change: Callable[[], None]) -> None:
        self._options, self._notices, self._jobs, self._on_change = options, notices, jobs, on_change
        self._listening: Recognition | None = None
        self._monitor: Monitoring | None = None
        self._reopen_at: float | None = None
        self.sensor = Sensor(notices, options.speed)
        self.spec = ""
        self.kind: SensorKind | None = None
        self.profile_name = ""
        self.opened: OpenProfile | None = None

    @property
    def usable(self) -> bool:
        return self._listening is not None and self._listening.usable

    @property
    def warming_up(self) -> bool:
        return self._listening is not None and self._listening.warming_up

    @property
    def recent(self) -> Trace | None:
        return self._listening.recent if self._listening else None

    @property
    def breaths_counted(self) -> int:
        return self._listening.breaths_counted(self.sensor.now) if self._listening else 0

    @property
    def person(self) -> SimulatedPerson | None:
        return self.sensor.source.person if isinstance(self.sensor.source, SimulatedSource) else None

    @property
    def plays_a_file(self) -> bool:
        return isinstance(self.sensor.source, FileSource)

    @property
    def sitting_open(self) -> bool:
        return self._monitor is not None and self._monitor.sitting_open

    # Choosing

    def open(self, spec: str, kind: SensorKind | None, *, strict: bool = False, source: Source | None = None) -> Opened:
        """Slow, and changes nothing. With `strict`, a profile that was asked for by name must be there and fit."""
        options = self._options
        source = source or open_source(
            spec, kind, speed=options.speed, column=options.column, rate_hz=options.rate_hz, layout=options.layout
        )
        open_profile = open_named_profile if strict and options.profile else open_persons_profile
        profile = open_profile(self.profile_name, source.kind)
        return Opened(spec or source.spec, source, profile, Recognition(profile.profile))

    def use(self, opened: Opened) -> None:
        self._listening, self._reopen_at = opened.listening, None
        self.spec, self.kind = opened.spec, opened.source.kind
        self._welcome(opened.profile)
        self.sensor.use(opened.source)

    def switching(self, spec: str, kind: SensorKind | None) -> Job[Any]:
        """The old source goes only once the new one is known to be good, and before that starts: it may be the same."""

        def swap(opened: Opened) -> Job[Any]:
            old = self.sensor.give_up("The sensor is being changed.")
            return Job(lambda: self._stop(old), lambda _: self.use(opened))

        return Job(lambda: self.open(spec, kind), swap)

    def keep_trying(self, spec: str, kind: SensorKind | None, why: str) -> None:
        self.spec, self.kind, self._reopen_at = spec, kind, time.monotonic() + REOPEN_S
        self._let_go(why)

    def use_person(self, opened: OpenProfile) -> None:
        self._welcome(opened)
        self.use_profile(opened)

    def use_profile(self, opened: OpenProfile) -> None:
        """The same person's profile, calibrated or adjusted."""
        flipped = self.opened and self.opened.profile.inhale_sign != opened.profile.inhale_sign
        self.opened = opened
        if self._listening:
            self._listening.use_profile(opened.profile)
        if flipped:
            self._renew_monitor(opened)

    def _welcome(self, opened: OpenProfile) -> None:
        self._on_change()
        self.opened, self.profile_name = replace(opened, notice=None), opened.name
        if opened.notice:
            self._notices.post(opened.notice, urgent=True)
        self._renew_monitor(opened)

    def _renew_monitor(self, opened: OpenProfile) -> None:
        self._close_monitor()
        with self._notices.contained("The monitor"):
            person = opened.name if opened.name in opened.path.stem else opened.path.stem
            self._monitor = Monitoring(opened.profile.kind, person, round(opened.profile.inhale_sign))

    def _let_go(self, why: str) -> None:
        if self._listening:
            self._listening.interrupt()
        if source := self.sensor.give_up(why):
            self._jobs.add(lambda: Job(lambda: self._stop(source), lambda _: None))

    def _stop(self, source: Source | None) -> None:
        if source:
            with self._notices.contained("The sensor"):
                source.stop()

    # Listening

    def hear(self) -> Iterator[Heard]:
        self._reopen_if_due()
        try:
            blocks = self.sensor.read()
        except BreathclickError as error:  # a bad line in a file, which opening it again would not mend
            self._let_go(str(error))
            raise
        except Exception as error:
            self.keep_trying(self.spec, self.kind, str(self._notices.fault("The sensor", error)))
            return
        if self.sensor.connected and isinstance(self.sensor.source, LiveSource):
            self.spec = self.sensor.source.spec  # from now on it is this very device, after a restart too
        for block in blocks:
            if block.is_eeg:
                self._tell_monitor(lambda monitor: monitor.push_eeg(block))  # noqa: B023
            elif heard := self._listen_to(block):
                yield heard
        if self._listening and not self.sensor.connected:
            self._listening.interrupt()

    def _listen_to(self, block: SampleBlock) -> Heard | None:
        if not self._listening or not self.opened:
            return None
        try:
            trace, happened = self._listening.push(block)
        except Exception as error:
            self._notices.fault("Recognition", error)
            self._listening = Recognition(self.opened.profile)
            return None
        if not len(trace):
            return None
        observations = [seen for seen in happened if not isinstance(seen, SignalChange)]
        self._tell_monitor(lambda monitor: monitor.push(trace, observations))
        return trace, happened

    def _reopen_if_due(self) -> None:
        if self._reopen_at is None or time.monotonic() < self._reopen_at or self._jobs.busy:
            return
        self._reopen_at = time.monotonic() + REOPEN_S

        def reopen() -> Opened | None:
            with self._notices.contained("The sensor"):
                return self.open(self.spec, self.kind)
            return None

        self._jobs.add(lambda: Job(reopen, lambda opened: self.use(opened) if opened else None))

    # The monitor

    def command_monitor(self, command: MonitorCommand) -> None:
        if self.opened and not self._monitor:  # it failed earlier
            self._renew_monitor(self.opened)
        if not self._monitor:
            raise BreathclickError("The monitor needs a sensor; choose one first.")
        self._notices.post_all(self._monitor.handle(command))

    def monitor_state(self) -> MonitorState | None:
        with self._notices.contained("The monitor"):
            return self._monitor.state() if self._monitor else None
        return None

    def _tell_monitor(self, tell: Callable[[Monitoring], list[str] | None]) -> None:
        if self._monitor:
            try:
                self._notices.post_all(tell(self._monitor) or ())
            except Exception as error:  # a sitting that cannot go on must not hold the clicks back for ever
                self._notices.fault("The monitor", error)
                self._close_monitor()

    def _close_monitor(self) -> None:
        monitor, self._monitor = self._monitor, None
        if monitor:
            with self._notices.contained("The monitor"):
                self._notices.post_all(monitor.close())

    def state(self) -> SensorState:
        source = self.sensor.source
        return SensorState(
            self.spec,
            self.kind,
            self.sensor.connected,
            self._listening.quality if self._listening else Quality.SETTLING,
            source.battery_percent if source else None,
            source.bad_packets if source else 0,
            self.person is not None,
        )

    def close(self) -> None:
        self._close_monitor()
        self._stop(self.sensor.give_up("breathclick has stopped."))

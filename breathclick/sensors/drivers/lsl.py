"""A stream of the Lab Streaming Layer. Looking sends to the local network, so only a named stream is looked for."""

from dataclasses import replace
from typing import Any

import numpy as np

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, SampleBlock
from breathclick.recordings.acceleration import units_per_g
from breathclick.recordings.columns import Columns
from breathclick.recordings.headings import Heading, Quantity, read_heading
from breathclick.recordings.recording import ReadOptions
from breathclick.sensors.clocks import DeviceClock
from breathclick.sensors.driver import DeviceDriver, Feed, UnavailableError
from breathclick.sensors.drivers.pulse_choice import PulseChoice

_RESOLVE_S = 2.0
_PULL_S = 0.05
_ALL_STREAMS = 1000  # the search ends early once it has this many, and one that it missed might be the right one


class LabStream(DeviceDriver):
    if_unanswered = "The {title} does not answer; check the program that streams it."
    if_silent = "The {title} sends nothing; check the program that streams it."

    def __init__(self, which: str, kind: SensorKind, column: str | None = None) -> None:
        super().__init__(f"stream {which}", kind, which)
        self._column = column
        self._seen: tuple[str, str, str] | None = None
        self._kept: tuple[str, str, str] | None = None

    def keep_device(self) -> None:
        self._kept = self._seen

    def stream(self, feed: Feed) -> None:
        pylsl = _library()
        info = self._find(pylsl)
        if info.channel_format() == pylsl.cf_string:
            raise UnavailableError(f"The stream {self.which} carries text and no signal; choose another stream.")
        flags = pylsl.proc_dejitter | pylsl.proc_monotonize  # many programs stamp a whole chunk with one time
        inlet = pylsl.StreamInlet(info, max_buflen=5, recover=False, processing_flags=flags)
        try:
            headings = _headings(inlet.info(timeout=_RESOLVE_S))  # only an inlet fetches the description
            channels = self._choose_channels(headings)
            if len(headings) > len(channels):
                names = ", ".join(headings[at].text or str(at + 1) for at in channels)
                self.title = f"stream {self.which} ({names})"
            feed.started()
            self._pull(inlet, feed, channels, [headings[at] for at in channels])
        finally:
            inlet.close_stream()

    def _pull(self, inlet: Any, feed: Feed, channels: list[int], headings: list[Heading]) -> None:
        clock, pulse = DeviceClock(), PulseChoice(feed, 0)
        unit = None if self.kind == SensorKind.ACCEL else 1.0
        while not feed.closed.is_set():
            rows, stamps = inlet.pull_chunk(timeout=_PULL_S)
            if not len(stamps):
                continue
            rising = np.diff(stamps, prepend=-np.inf) > 0
            values = np.array(rows, dtype=np.float64)[rising][:, channels]
            unit = unit or units_per_g(f"The {self.title}", headings, values, None)[0]
            if (times := clock.place(np.array(stamps)[rising], feed.now())) is None:
                feed.bad_packets()
            elif self.kind == SensorKind.PPG:
                for number, light in enumerate(values.T):
                    pulse.push(number, times, light)
            else:
                feed.samples(SampleBlock(times, values / unit, CHANNELS[self.kind][: len(channels)]))

    def _choose_channels(self, headings: list[Heading]) -> list[int]:
        """For PPG, every channel that may hold the pulse: their labels seldom tell which is the room's light."""
        columns = Columns(f"The stream {self.which}", headings, range(len(headings)))
        fitting = columns.candidates(self.kind) or columns.holding(Quantity.UNKNOWN)
        if self._column or not fitting or (self.kind == SensorKind.ACCEL and columns.candidates(self.kind)):
            try:
                return list(columns.choose(ReadOptions(self.kind, self._column)).columns)
            except BreathclickError as error:
                raise UnavailableError(str(error)) from error
        if self.kind == SensorKind.PPG:
            return fitting
        return fitting[: 3 if self.kind == SensorKind.ACCEL and len(fitting) >= 3 else 1]

    def _find(self, pylsl: Any) -> Any:
        found = pylsl.resolve_byprop("name", self.which, minimum=_ALL_STREAMS, timeout=_RESOLVE_S)
        streams = [info for info in found if self._kept in (None, _identity(info))]
        # muse-lsl gives its EEG, PPG and acceleration one name, and tells them apart by their types.
        types = Columns(self.which, [read_heading(info.type()) for info in streams], range(len(streams)))
        streams = [streams[at] for at in types.candidates(self.kind)] or streams
        if not streams:
            raise UnavailableError(f"The stream {self.which} was not found; start the program that streams it.")
        if len(streams) > 1:
            raise UnavailableError(f"Several streams are called {self.which}; give each a name of its own.")
        self._seen = _identity(streams[0])
        return streams[0]


def _identity(info: Any) -> tuple[str, str, str]:
    return info.hostname(), info.source_id(), info.type()


def _headings(info: Any) -> list[Heading]:
    """From channels/channel/label in the stream's description. A channel with no label has an empty heading."""
    headings, channel = [], info.desc().child("channels").child("channel")
    for _ in range(info.channel_count()):
        heading = read_heading(channel.child_value("label").strip())
        if heading.quantity == Quantity.UNKNOWN:
            heading = replace(heading, quantity=read_heading(channel.child_value("type")).quantity)
        headings.append(heading)
        channel = channel.next_sibling("channel")
    return headings


def _library() -> Any:
    try:
        import pylsl
    except ImportError as error:
        raise UnavailableError("Lab Streaming Layer is not installed; run `pip install breathclick[lsl]`.") from error
    except RuntimeError as error:
        raise UnavailableError("pylsl cannot find liblsl; install it and put its path into PYLSL_LIB.") from error
    return pylsl

"""A stream of the Lab Streaming Layer. Looking sends to the local network, so only a named stream is looked for."""

from typing import Any

import numpy as np

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, SampleBlock
from breathclick.recordings.acceleration import units_per_g
from breathclick.recordings.headings import read_heading
from breathclick.sensors.clocks import DeviceClock
from breathclick.sensors.driver import DeviceDriver, Feed, UnavailableError

_RESOLVE_S = 2.0
_PULL_S = 0.05


class LabStream(DeviceDriver):
    if_silent = "check the program that streams it"

    def __init__(self, which: str, kind: SensorKind) -> None:
        super().__init__(f"stream {which}", kind, which)
        self._seen: tuple[str, str] | None = None
        self._kept: tuple[str, str] | None = None

    def keep_device(self) -> None:
        self._kept = self._seen

    def stream(self, feed: Feed) -> None:
        pylsl = _library()
        info = self._find(pylsl)
        wanted = 3 if self.kind == SensorKind.ACCEL and info.channel_count() >= 3 else 1
        if info.channel_format() == pylsl.cf_string:
            raise UnavailableError(f"The {self.title} carries text and no signal; choose another stream.")
        flags = pylsl.proc_dejitter | pylsl.proc_monotonize  # many programs stamp a whole chunk with one time
        inlet = pylsl.StreamInlet(info, max_buflen=5, recover=False, processing_flags=flags)
        clock, unit = DeviceClock(), None if self.kind == SensorKind.ACCEL else 1.0
        try:
            feed.started()
            while not feed.closed.is_set():
                rows, stamps = inlet.pull_chunk(timeout=_PULL_S)
                if not len(stamps):
                    continue
                rising = np.diff(stamps, prepend=-np.inf) > 0
                values = np.array(rows, dtype=np.float64)[rising, :wanted]
                unit = unit or units_per_g(self.title, [read_heading("")] * wanted, values, None)[0]
                if (times := clock.place(np.array(stamps)[rising], feed.now())) is None:
                    feed.bad_packets()
                else:
                    feed.samples(SampleBlock(times, values / unit, CHANNELS[self.kind][:wanted]))
        finally:
            inlet.close_stream()

    def _find(self, pylsl: Any) -> Any:
        found = pylsl.resolve_byprop("name", self.which, minimum=2, timeout=_RESOLVE_S)  # a second would be a rival
        streams = [info for info in found if self._kept in (None, (info.hostname(), info.source_id()))]
        if not streams:
            raise UnavailableError(f"The {self.title} was not found; start the program that streams it.")
        if len(streams) > 1:
            raise UnavailableError(f"Several streams are called {self.which}; give each a name of its own.")
        self._seen = (streams[0].hostname(), streams[0].source_id())
        return streams[0]


def _library() -> Any:
    try:
        import pylsl
    except ImportError as error:
        raise UnavailableError("Lab Streaming Layer is not installed; run `pip install breathclick[lsl]`.") from error
    except RuntimeError as error:
        raise UnavailableError("pylsl cannot find liblsl; install it and put its path into PYLSL_LIB.") from error
    return pylsl

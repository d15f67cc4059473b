"""A microphone, and never another one in its place."""

import contextlib
import queue

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, Floats, SampleBlock
from breathclick.sensors.clocks import CountingClock
from breathclick.sensors.driver import EXACTLY, DeviceDriver, Feed, UnavailableError, choose
from breathclick.sensors.links.audio import SERVER_DEVICES, AudioInput, list_microphones, recording
from breathclick.sensors.links.pulse import SoundServer, sound_server

CHECK_SOURCE_EVERY_S = 0.25  # far shorter than any gesture
_MAX_WAITING_BLOCKS = 200


class Microphone(DeviceDriver):
    silent_for_at_most_s = 2.0
    if_silent = "plug it in again, and check that the sound settings show its level moving"

    def __init__(self, which: str) -> None:
        super().__init__("microphone", SensorKind.MIC, which)

    def stream(self, feed: Feed) -> None:
        microphone = self._find()
        self.found = EXACTLY + microphone.identity
        blocks: queue.Queue[tuple[Floats, bool]] = queue.Queue(_MAX_WAITING_BLOCKS)
        overflowed = False

        def receive(sound: Floats, lost: bool) -> None:
            nonlocal overflowed
            try:
                blocks.put_nowait((sound, lost or overflowed))
                overflowed = False
            except queue.Full:
                overflowed = True

        with contextlib.suppress(ConnectionError), sound_server() as server:
            watch = _SourceWatch(server, microphone.server_source)
            with recording(microphone, receive) as stream:
                watch.adopt_new_stream()
                feed.started()
                rate_hz = float(stream.samplerate)
                clock = CountingClock(rate_hz, tolerance=1.0)  # sound keeps its stated rate
                while not feed.closed.is_set() and stream.active and watch.still_hears_it(feed.now()):
                    with contextlib.suppress(queue.Empty):
                        sound, lost = blocks.get(timeout=CHECK_SOURCE_EVERY_S)
                        if (times := clock.stamp(len(sound), feed.now(), None if lost else 0)) is not None:
                            feed.samples(SampleBlock(times, sound, CHANNELS[SensorKind.MIC], rate_hz))
                feed.closed.set()  # closing the stream can take a while, and the user should not wait to be told

    def _find(self) -> AudioInput:
        microphones = list_microphones()
        served = any(microphone.server_source for microphone in microphones)
        if not self.which or (served and self.which in SERVER_DEVICES):
            chosen = next((microphone for microphone in microphones if microphone.is_default), None)
            if chosen is None:
                raise UnavailableError(
                    "No microphone was found; plug one in, or choose one with `breathclick devices`."
                )
            return chosen
        # "Head" may mean a headset's microphone, but never the monitor of its speakers: that has to be named in full.
        full = self.which.removeprefix(EXACTLY)
        among = {
            (each.name, each.identity): each
            for each in microphones
            if each.is_offered or full in (each.name, each.identity, each.identity.removesuffix(".monitor"))
        }
        if chosen := choose(self.which, among, "mic"):
            return chosen
        raise UnavailableError(f"The microphone {full} was not found; plug it in, or choose another.")


class _SourceWatch:
    """When a microphone is unplugged, a Linux sound server moves its stream to another and tells nobody."""

    def __init__(self, server: SoundServer | None, source: str | None) -> None:
        self._server, self._source = server if source else None, source or ""
        self._streams = set(self._server.recordings()) if self._server else set()
        self._checked_s = -float("inf")

    def adopt_new_stream(self) -> None:
        if self._server:
            self._streams = set(self._server.recordings()) - self._streams

    def still_hears_it(self, now: float) -> bool:
        if self._server is None or now - self._checked_s < CHECK_SOURCE_EVERY_S:
            return True
        self._checked_s = now
        wanted = self._server.number_of(self._source)
        heard = {source for stream, source in self._server.recordings().items() if stream in self._streams}
        return wanted is not None and heard <= {wanted}

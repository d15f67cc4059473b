"""A microphone, and never another one in its place."""

import contextlib
import queue
import re

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import CHANNELS, Floats, SampleBlock
from breathclick.recordings.channel_mixer import ChannelMixer
from breathclick.sensors.clocks import CountingClock
from breathclick.sensors.driver import EXACTLY, DeviceDriver, Feed, UnavailableError, choose
from breathclick.sensors.links.audio import SERVER_DEVICES, AudioInput, list_microphones, recording
from breathclick.sensors.links.pulse import SoundServer, sound_server

CHECK_SOURCE_EVERY_S = 0.25  # far shorter than any gesture
COEXIST_S = 5.0  # a microphone that comes back may be listed for a moment beside its own old entry
_MAX_WAITING_BLOCKS = 200
# What a system adds to a name when the device comes back on another port, or before its old entry has gone:
# PulseAudio's "head.2", Windows' "Microphone (2- USB Audio)" and ALSA's "USB Audio (hw:2,0)".
_NUMBERING = re.compile(r"\.\d+$|(?<=\()\d+- |^\d+- |(?<=\(hw:)\d+")


class Microphone(DeviceDriver):
    silent_for_at_most_s = 2.0
    if_silent = "The {title} sends nothing; plug it in again, and check that the sound settings show its level moving."
    if_unanswered = "The {title} does not answer; plug it in again."

    def __init__(self, which: str) -> None:
        super().__init__("microphone", SensorKind.MIC, which)
        self._listed: list[AudioInput] = []
        self._kept_name: str | None = None
        self._others: set[str] = set()  # the identities that were there while it was heard, and so cannot be it

    def keep_device(self) -> None:
        super().keep_device()
        own = self.which.removeprefix(EXACTLY)
        self._kept_name = next(each.name for each in self._listed if each.identity == own)
        self._others.update(each.identity for each in self._listed if each.identity != own)

    def stream(self, feed: Feed) -> None:
        self._listed = list_microphones()
        self._others &= {each.identity for each in self._listed}
        microphone = self._find(self._listed)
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
            watch = _SourceWatch(server, microphone.server_source, self._others)
            with recording(microphone, receive) as stream:
                watch.adopt_new_stream()
                feed.started()
                rate_hz = float(stream.samplerate)
                clock = CountingClock(rate_hz, tolerance=1.0)  # sound keeps its stated rate
                mixer = ChannelMixer(stream.channels)
                while not feed.closed.is_set() and stream.active and watch.still_hears_it(feed.now()):
                    with contextlib.suppress(queue.Empty):
                        sound, lost = blocks.get(timeout=CHECK_SOURCE_EVERY_S)
                        if (times := clock.stamp(len(sound), feed.now(), None if lost else 0)) is not None:
                            feed.samples(SampleBlock(times, mixer.mix(sound), CHANNELS[SensorKind.MIC], rate_hz))
                feed.closed.set()  # closing the stream can take a while, and the user should not wait to be told

    def _find(self, microphones: list[AudioInput]) -> AudioInput:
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
        if chosen := choose(self.which, among, "mic") or self._renumbered(microphones):
            return chosen
        raise UnavailableError(f"The microphone {full} was not found; plug it in, or choose another.")

    def _renumbered(self, microphones: list[AudioInput]) -> AudioInput | None:
        """The chosen microphone under a new identity, if it alone can be that one."""
        candidates = [each for each in microphones if each.is_offered and each.identity not in self._others]
        if self._kept_name:
            same = [each for each in candidates if _unnumbered(each.name) == _unnumbered(self._kept_name)]
        else:  # after a restart, only its identity is known
            wanted = _unnumbered(self.which.removeprefix(EXACTLY))
            same = [each for each in candidates if _unnumbered(each.identity) == wanted]
        return same[0] if len(same) == 1 else None


def _unnumbered(name: str) -> str:
    return _NUMBERING.sub("", name)


class _SourceWatch:
    """When a microphone is unplugged, a Linux sound server moves its stream to another and tells nobody."""

    def __init__(self, server: SoundServer | None, source: str | None, others: set[str]) -> None:
        """Each source that stays beside `source` is added to `others`."""
        self._server, self._source, self._others = server if source else None, source or "", others
        self._streams = set(self._server.recordings()) if self._server else set()
        self._checked_s = -float("inf")
        self._appeared_s: dict[str, float] = {}

    def adopt_new_stream(self) -> None:
        if self._server:
            self._streams = set(self._server.recordings()) - self._streams

    def still_hears_it(self, now: float) -> bool:
        if self._server is None or now - self._checked_s < CHECK_SOURCE_EVERY_S:
            return True
        self._checked_s = now
        numbers = self._server.source_numbers()
        if self._source not in numbers:
            return False
        self._appeared_s = {name: self._appeared_s.get(name, now) for name in numbers if name != self._source}
        self._others.update(name for name, since_s in self._appeared_s.items() if now - since_s > COEXIST_S)
        heard = {source for stream, source in self._server.recordings().items() if stream in self._streams}
        return heard <= {numbers[self._source]}

"""Asks PulseAudio or PipeWire what PortAudio cannot see on Linux: which microphones there are, and which is in use."""

import contextlib
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class PulseSource:
    name: str
    description: str
    is_default: bool
    is_monitor: bool  # it hears what the computer plays
    channels: int


class SoundServer:
    def __init__(self, connection: Any) -> None:
        self._connection = connection

    def sources(self) -> list[PulseSource]:
        default = self._connection.server_info().default_source_name
        return [
            PulseSource(
                source.name,
                source.description,
                source.name == default,
                source.name.endswith(".monitor"),
                source.channel_count,
            )
            for source in self._connection.source_list()
        ]

    def recordings(self) -> dict[int, int]:
        """Each of this process's recording streams, and the number of the source that it hears."""
        own = str(os.getpid())
        streams = self._connection.source_output_list()
        return {s.index: s.source for s in streams if s.proplist.get("application.process.id") == own}

    def loudspeaker_volume(self) -> float:
        """Of the default one: 1 is full, and 0 is muted."""
        sink = self._connection.get_sink_by_name(self._connection.server_info().default_sink_name)
        return 0.0 if sink.mute else float(max(sink.volume.values))

    def source_numbers(self) -> dict[str, int]:
        return {source.name: source.index for source in self._connection.source_list()}


def _pulsectl() -> Any:
    """None on other systems, and without libpulse, where there is no server either."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError):
            import pulsectl

            return pulsectl
    return None


@contextlib.contextmanager
def sound_server() -> Iterator[SoundServer | None]:
    """None where there is no such server. If it goes away meanwhile, ConnectionError is raised."""
    pulsectl = _pulsectl()
    if pulsectl is None:
        yield None
        return
    connection = pulsectl.Pulse("breathclick", connect=False)
    try:
        try:
            connection.connect(autospawn=False)  # given a timeout, pulsectl always waits the whole of it
        except pulsectl.PulseError:
            yield None
        else:
            yield SoundServer(connection)
    except (pulsectl.PulseError, pulsectl.PulseDisconnected, pulsectl._pulsectl.LibPulse.CallError) as error:
        raise ConnectionError("the sound server has gone") from error
    finally:
        connection.close()

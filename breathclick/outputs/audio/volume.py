"""Whether the system's volume would let the alarm be heard."""

import logging
import re
import subprocess
import sys
import threading

from breathclick.sensors.links.pulse import sound_server

LOWEST_SHARE = 0.2
LOOK_EVERY_S = 20.0
MUTED = "The sound is muted, so the alarm would be silent; unmute it."
TOO_LOW = "The volume is very low, so the alarm may not be heard; turn it up."

log = logging.getLogger(__name__)


def volume_problem() -> str:
    """Empty if all is well, or if the system does not say. It may take a second."""
    try:
        volume = _volume()
    except Exception as error:  # each system's library has errors of its own
        log.debug("The volume could not be read (%s).", type(error).__name__)
        return ""
    return "" if volume is None or volume >= LOWEST_SHARE else TOO_LOW if volume else MUTED


def _volume() -> float | None:
    """Of the default loudspeaker, as its slider shows it: from 0, also when muted, to 1."""
    if sys.platform == "win32":
        from breathclick.sensors.links.wasapi import com_on_this_thread, import_comtypes

        with com_on_this_thread():
            import_comtypes()
            return _windows_volume()
    elif sys.platform == "darwin":
        said = subprocess.run(["osascript", "-e", "get volume settings"], capture_output=True, timeout=10, check=True)
        return macos_volume(said.stdout.decode())
    else:
        with sound_server() as server:
            return server.loudspeaker_volume() if server else None


def _windows_volume() -> float:
    from pycaw.utils import AudioUtilities

    endpoint = AudioUtilities.GetSpeakers().EndpointVolume
    return 0.0 if endpoint.GetMute() else float(endpoint.GetMasterVolumeLevelScalar())


def macos_volume(settings: str) -> float | None:
    """A loudspeaker with no slider, as on HDMI, gives "missing value"."""
    level = re.search(r"output volume:(\d+)", settings)
    return 0.0 if "output muted:true" in settings else int(level[1]) / 100 if level else None


class VolumeWatch:
    """Keeps `problem` up to date, on a thread of its own."""

    def __init__(self) -> None:
        self.problem = ""
        self._asked, self._closed = threading.Event(), False
        threading.Thread(target=self._watch, name="volume", daemon=True).start()

    def look_now(self) -> None:
        self._asked.set()

    def close(self) -> None:
        self._closed = True
        self._asked.set()

    def _watch(self) -> None:
        while not self._closed:
            self.problem = volume_problem()
            self._asked.wait(LOOK_EVERY_S / 10 if self.problem else LOOK_EVERY_S)
            self._asked.clear()

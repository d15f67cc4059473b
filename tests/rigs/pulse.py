"""A private PulseAudio server with microphones that hear, in real time, whatever is played into them."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.rigs.xserver import TIMEOUT_S, wait_for


class Pulse:
    """Give `env` to the program under test. The first microphone that is plugged in becomes the default."""

    def __init__(self):
        if missing := [name for name in ("pulseaudio", "pactl", "paplay") if not shutil.which(name)]:
            pytest.skip(f"needs {', '.join(missing)}")
        self._temporary = tempfile.TemporaryDirectory()  # a socket's path must be shorter than pytest's are
        self._folder = Path(self._temporary.name)
        self.env = {"PULSE_SERVER": f"unix:{self._folder}/socket", "XDG_RUNTIME_DIR": str(self._folder)}
        self._own_env = os.environ | self.env | {"HOME": str(self._folder)}
        self._server, self._players, self._modules = None, [], {}

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        self._temporary.cleanup()

    def start(self):
        protocol = f"module-native-protocol-unix socket={self._folder}/socket auth-anonymous=1"
        options = ["-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm=yes"]
        no_buses = dict.fromkeys(
            ("DBUS_SYSTEM_BUS_ADDRESS", "DBUS_SESSION_BUS_ADDRESS"), f"unix:path={self._folder}/none"
        )
        command = ["pulseaudio", *options, "--realtime=no", "--high-priority=no", "-L", protocol]
        self._server = subprocess.Popen(command, env=self._own_env | no_buses, stderr=subprocess.DEVNULL)
        wait_for(lambda: (self._folder / "socket").exists() and self._pactl("info", check=False), "PulseAudio")

    def stop(self):
        for process in filter(None, [*self._players, self._server]):
            process.terminate()
            process.wait(TIMEOUT_S)
        self._server, self._players, self._modules = None, [], {}

    def plug_in(self, name, rate_hz=48_000, channels=1, description=None):
        """Returns the source that reads it."""
        sink = f"sink_name={name}_air rate={rate_hz} channels={channels} norewinds=1"
        source = f"master={name}_air.monitor source_name={name.lower()} "
        source += f"source_properties=device.description={description or name}"
        modules = [self._pactl("load-module", "module-null-sink", sink)]
        modules.append(self._pactl("load-module", "module-remap-source", source))
        if not self._modules:
            self._pactl("set-default-source", name.lower())
        self._modules[name] = modules
        return f"mic:{name}"

    def unplug(self, name):
        for module in reversed(self._modules.pop(name)):
            self._pactl("unload-module", module)

    def recordings(self):
        """The numbers of the streams that programs are recording."""
        lines = self._pactl("list", "short", "source-outputs").splitlines()
        return [line.split()[0] for line in lines if "protocol-native" in line]

    def move_recordings_to(self, name):
        """What the server does by itself when a microphone is unplugged."""
        for number in self.recordings():
            self._pactl("move-source-output", number, name.lower())

    def play(self, name, sound, rate_hz):
        """Returns the player at once."""
        import soundfile

        file = self._folder / f"{len(self._players)}.wav"
        soundfile.write(file, sound, int(rate_hz))
        command = ["paplay", "-d", f"{name}_air", str(file)]
        self._players.append(subprocess.Popen(command, env=self._own_env, stderr=subprocess.DEVNULL))
        return self._players[-1]

    def _pactl(self, *arguments, check=True):
        command = ["pactl", *arguments]
        done = subprocess.run(
            command, env=self._own_env, capture_output=True, text=True, timeout=TIMEOUT_S, check=check
        )
        return done.stdout.strip()

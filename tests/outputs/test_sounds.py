"""The alarm through real PortAudio into a private sound server, and a notification over a private bus."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from breathclick.outputs.audio import volume
from breathclick.outputs.notifications import notify
from tests.rigs.pulse import Pulse
from tests.rigs.xserver import TIMEOUT_S

ALARM_SCRIPT = """
import sys
from breathclick.outputs.audio.sounds import Speaker
speaker = Speaker(lambda text: print(text, flush=True))
speaker.set_alarm(True)
sys.stdin.read()
speaker.close()
"""


def alarm_is_heard(name, env):
    listen = ["parec", f"--device={name}_air.monitor", "--format=float32le", "--rate=8000", "--channels=1"]
    with subprocess.Popen([*listen, "--latency-msec=50"], env=env, stdout=subprocess.PIPE) as room:
        heard = (np.frombuffer(room.stdout.read(4 * 800), np.float32) for _ in range(10 * TIMEOUT_S))
        pitches = (10 * np.abs(np.fft.rfft(part)).argmax() for part in heard if part.std() > 0.3)
        found = 520 in pitches and 1560 in pitches
        room.terminate()
    return found


def test_an_alarm_with_no_loudspeaker_says_so_and_sounds_as_soon_as_there_is_one(tmp_path):
    (tmp_path / ".asoundrc").write_text("pcm.!default { type pulse }\n")
    with Pulse() as pulse:
        pulse.stop()
        env, pipe = os.environ | pulse.env | {"HOME": str(tmp_path)}, subprocess.PIPE
        with subprocess.Popen([sys.executable, "-c", ALARM_SCRIPT], env=env, stdin=pipe, stdout=pipe) as alarm:
            assert b"connect a loudspeaker" in alarm.stdout.readline()
            pulse.start()
            pulse.plug_in("Room")
            found = alarm_is_heard("Room", env)
    assert found


def test_the_alarm_moves_to_a_new_loudspeaker_while_a_microphone_is_open(tmp_path):
    def choose_loudspeaker(name):
        """In ALSA's own list, which a process reads once, so that the sound server cannot follow the change for it."""
        devices = f"pcm.pulse {{ type pulse }}\npcm.default {{ type pulse device {name}_air }}\n"
        (tmp_path / "alsa.conf").write_text(devices)

    listening = (
        "from breathclick.sensors.sources import open_source\n"
        "microphone = open_source('mic:Head'); microphone.start()\n"
        "while microphone.status.state != 'connected': microphone.read(1)\n"
    )
    with Pulse() as pulse:
        for name in ("Head", "Old"):
            pulse.plug_in(name)
        choose_loudspeaker("Old")
        env = os.environ | pulse.env | {"HOME": str(tmp_path), "ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf")}
        with subprocess.Popen([sys.executable, "-c", listening + ALARM_SCRIPT], env=env, stdin=subprocess.PIPE):
            assert alarm_is_heard("Old", env)
            pulse.plug_in("New")
            choose_loudspeaker("New")
            pulse.unplug("Old")
            assert alarm_is_heard("New", env)


def test_a_muted_or_very_low_volume_is_named(monkeypatch):
    with Pulse() as pulse:
        pulse.plug_in("Room")
        monkeypatch.setenv("PULSE_SERVER", pulse.env["PULSE_SERVER"])
        found = []
        for setting, value in (("volume", "80%"), ("volume", "10%"), ("mute", "1")):
            subprocess.run(["pactl", f"set-sink-{setting}", "Room_air", value], check=True)
            found.append(volume.volume_problem())
    assert found == ["", volume.TOO_LOW, volume.MUTED]
    assert volume.volume_problem() == ""  # a system that does not say is no cause for alarm


@pytest.mark.parametrize(
    ("level", "muted", "share"), [("44", "false", 0.44), ("44", "true", 0), ("missing value", "missing value", None)]
)
def test_the_answer_of_macos_is_understood(level, muted, share):
    assert volume.macos_volume(f"output volume:{level}, input volume:75, alert volume:9, output muted:{muted}") == share


@pytest.mark.skipif(not shutil.which("dbus-daemon"), reason="needs dbus-daemon")
def test_a_notification_reaches_the_desktops_service_as_text(monkeypatch):
    from jeepney import MessageType, new_method_return
    from jeepney.bus_messages import message_bus
    from jeepney.io.blocking import open_dbus_connection

    command = ["dbus-daemon", "--session", "--nofork", "--print-address"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as daemon:
        try:
            monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", daemon.stdout.readline().strip())
            with open_dbus_connection() as service:
                service.send_and_get_reply(message_bus.RequestName("org.freedesktop.Notifications"))
                sender = notify("<b>a & b</b>", urgent=True)
                while (call := service.receive(timeout=TIMEOUT_S)).header.message_type is not MessageType.method_call:
                    pass
                service.send(new_method_return(call, "u", (1,)))
                sender.join()
        finally:
            daemon.terminate()
    assert call.body[3:7] == ("breathclick", "&lt;b&gt;a &amp; b&lt;/b&gt;", [], {"urgency": ("y", 2)})

"""Set-up and a microphone's calibration in the real app, while busy processes take the cores. For faults.py.

The worker is the real one under the real supervisor, with a caregiver added who clicks through the windows. A
simulated person answers each cue through PulseAudio.
"""

import dataclasses
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from unittest import mock

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import soundfile

from breathclick.core.kinds import Gesture, SensorKind
from breathclick.gestures.calibration.view import GuideCue, Stage
from breathclick.process.options import Options
from breathclick.process.supervisor import Supervisor

LONGEST_S = 1800
CLICKS = ("Headset", "Start calibration", "Carry on where it stopped", "Try again", "Next", "Finish")  # by preference
_TAKES = 4


def record_person(folder: Path) -> None:
    """Ordinary breathing, and each gesture, as sound files."""
    from breathclick.simulation.mic_sounds import SOUND_HZ
    from breathclick.simulation.person import SimulatedPerson
    from breathclick.simulation.takes import scripted_take

    soundfile.write(folder / "rest.flac", SimulatedPerson(SensorKind.MIC).advance(60).values, SOUND_HZ)
    for gesture in Gesture:
        block, marks = scripted_take(SensorKind.MIC, 0, [gesture] * _TAKES)
        for number, mark in enumerate(marks):
            sound = block.values[round(mark.start * SOUND_HZ) : round((mark.end + 0.3) * SOUND_HZ)]
            soundfile.write(folder / f"{gesture}-{number}.flac", sound, SOUND_HZ)


def one_setup(sounds: Path) -> dict[str, float]:
    """Changes this process's environment, so each run needs a process of its own."""
    from breathclick.gestures.profile.loading import list_profiles
    from breathclick.userdata.settings import load_settings
    from tests.rigs.driver import environment, on_display
    from tests.rigs.pulse import Pulse
    from tests.rigs.xserver import XServer

    with tempfile.TemporaryDirectory() as scratch, XServer(Path(scratch) / "x") as screen, Pulse() as pulse:
        os.environ["BREATHCLICK_HOME"] = str(Path(scratch) / "home")
        pulse.plug_in("Loudspeaker")  # the default, so that the cues stay out of the microphone
        pulse.plug_in("Headset", rate_hz=16_000)
        os.environ.update(environment(on_display(screen), pulse.env, {"XDG_CONFIG_HOME": scratch}))
        starts, began = Path(scratch) / "starts", time.monotonic()
        supervisor = Supervisor([sys.executable, __file__, str(sounds), str(starts)])
        patience = threading.Timer(LONGEST_S, supervisor.stop)
        patience.start()
        supervisor.run()
        patience.cancel()
        finished = load_settings().value.setup_done and bool(list_profiles())
        return {"finished": finished, "restarts": len(starts.read_text()) - 1, "seconds": time.monotonic() - began}


def _play(file: Path) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(["paplay", "-d", "Headset_air", str(file)], stderr=subprocess.DEVNULL)


def _drive(sounds: Path) -> None:
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QAbstractButton, QApplication

    from breathclick.cli import worker
    from breathclick.engine.commands import Order
    from breathclick.ui.shell import Shell

    answered, looks, start_shell = [0], [0], Shell.start

    def answer(_: object, cue: GuideCue) -> None:
        if cue.stage is Stage.TRIAL:
            answered[0] += 1
            threading.Thread(target=_play, args=(sounds / f"{cue.gesture}-{answered[0] % _TAKES}.flac",)).start()

    def breathe() -> None:
        while _play(sounds / "rest.flac").wait() == 0:
            pass

    def look(shell: Shell) -> None:
        if shell.link.state.settings.setup_done:
            shell.link.send(Order.QUIT)
        buttons = [one for one in QApplication.allWidgets() if isinstance(one, QAbstractButton) and one.isVisible()]
        usable = {one.accessibleName() or one.text(): one for one in buttons if one.isEnabled() and not one.isChecked()}
        looks[0] += 1
        if not shell.link.busy and (name := next((name for name in CLICKS if name in usable), None)):
            usable[name].click()
        elif "Skip for now" in usable and looks[0] % 4 == 0:  # the signal check asks for a deep breath
            threading.Thread(target=_play, args=(sounds / "single-0.flac",)).start()

    def start(shell: Shell) -> None:
        start_shell(shell)
        timer = QTimer(shell)
        timer.timeout.connect(lambda: look(shell))
        timer.start(1500)

    threading.Thread(target=breathe, daemon=True).start()
    with mock.patch.object(Shell, "start", start), mock.patch.object(worker, "answer_if_simulated", answer):
        worker.run_worker(json.dumps(dataclasses.asdict(Options(windows=True))))


if __name__ == "__main__":
    with Path(sys.argv[2]).open("a") as file:
        file.write("x")
    _drive(Path(sys.argv[1]))

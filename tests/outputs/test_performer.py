import json
import os
import shutil
import sys

import numpy as np
import pytest

from breathclick.control.actions import PressKeys, Run, Say, TypeText
from breathclick.control.effects import SendHelp, SetHeld, Sound
from breathclick.control.settings import HelpSettings
from breathclick.outputs.audio import speech
from breathclick.outputs.audio.tones import RATE_HZ, alarm_sound, cue_sound
from breathclick.outputs.ledger import read_ledger
from breathclick.outputs.output_thread import OutputThread
from breathclick.outputs.performer import DryPerformer, Performer
from breathclick.outputs.programs import start_program
from tests.rigs.walk import FlakyDesktop
from tests.rigs.xserver import wait_for


class FaultyDesktop:
    """F1 cannot be pressed. While it types, it looks at the ledger."""

    def __init__(self, ledger_path):
        self.down, self._ledger_path = set(), ledger_path

    def set_down(self, name, down):
        if name == "f1" and down:
            raise OSError("broken")
        (self.down.add if down else self.down.discard)(name)

    def tap(self, name, hold_s):
        self.set_down(name, True)
        self.set_down(name, False)

    def write(self, text):
        self.ledger_while_typing = self._ledger_path.read_text()


def test_a_key_that_fails_leaves_no_modifier_down_and_the_next_action_works(home):
    performer = Performer(desktop := FaultyDesktop(home / "held.json"), hold_s=0)
    performer.perform(PressKeys(("ctrl", "f1")))
    assert (desktop.down, len(performer.poll())) == (set(), 1)
    performer.perform(SetHeld(("alt",)))
    assert desktop.down == {"alt"}
    performer.close()
    assert desktop.down == set()


def test_a_release_that_fails_is_tried_until_it_works_and_nothing_is_pressed_meanwhile(home):
    desktop = FlakyDesktop()
    performer = Performer(desktop, hold_s=0, ledger_path=home / "held.json")
    performer.perform(SetHeld(("ctrl",)))
    desktop.failures = 10
    for output in (SetHeld(()), PressKeys(("w",)), TypeText("q")):
        performer.perform(output)
    assert (desktop.pressed, performer.stuck, read_ledger(home / "held.json")) == (0, ["ctrl"], ["ctrl"])
    assert performer.poll()[0].urgent
    for _ in range(10):
        performer.release_stuck()
    assert (desktop.down, read_ledger(home / "held.json")) == (set(), [])


def test_typed_text_is_never_written_to_the_ledger(home):
    desktop = FaultyDesktop(home / "held.json")
    Performer(desktop, ledger_path=home / "held.json").perform(TypeText("secret"))
    assert json.loads(desktop.ledger_while_typing)["down"] == ["any_key"]
    assert list(home.iterdir()) == []


def test_a_ledger_that_cannot_be_written_does_not_stop_input(home):
    (home / "file").touch()
    performer = Performer(desktop := FaultyDesktop(None), ledger_path=home / "file" / "held.json")
    performer.perform(SetHeld(("shift",)))
    assert (desktop.down, performer.poll()) == ({"shift"}, [])


def test_what_was_left_down_is_released_once_there_is_a_desktop(home):
    Performer(FaultyDesktop(None), ledger_path=home / "held.json").perform(SetHeld(("ctrl",)))
    performer, desktop = Performer(None, ledger_path=home / "held.json"), FaultyDesktop(None)
    performer.perform(PressKeys(("a",)))
    assert "doctor" in performer.poll()[0].text
    desktop.down.add("ctrl")
    performer.desktop = desktop
    assert desktop.down == set()


def test_a_programs_arguments_stay_text_and_its_failure_is_told(tmp_path):
    performer, argument = Performer(None), "a b; $(touch x) *"
    script = "import pathlib, sys; pathlib.Path(sys.argv[1]).write_text(sys.argv[2]); sys.exit(3)"
    performer.perform(Run((sys.executable, "-c", script, str(tmp_path / "got"), argument)))
    assert "ended with error 3" in wait_for(performer.poll)[0].text
    assert (tmp_path / "got").read_text() == argument
    performer.perform(Run((str(tmp_path / "absent"),)))
    assert "absent could not be started" in performer.poll()[0].text


def test_a_dry_run_tells_and_touches_nothing(tmp_path):
    lines, command = [], (sys.executable, "-c", f"open({str(tmp_path / 'ran')!r}, 'w')")
    performer = DryPerformer(lines.append)
    for output in (PressKeys(("ctrl", "s")), SetHeld(()), SendHelp(HelpSettings(command=command), "help", "Help")):
        performer.perform(output)
    assert lines == ["Press Ctrl+s", "Release held keys", "Send the call for help"]
    assert [report.state for report in performer.poll()] == ["failed"]


@pytest.mark.parametrize("sound", [*map(cue_sound, Sound), alarm_sound()], ids=[*Sound, "alarm"])
def test_every_sound_is_a_soft_edged_pure_tone(sound):
    power = np.abs(np.fft.rfft(sound)) ** 2
    assert power[np.fft.rfftfreq(len(sound), 1 / RATE_HZ) > 2000].sum() < 1e-5 * power.sum()
    assert 0.2 < np.abs(sound).max() <= 0.5


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="needs espeak-ng")
def test_what_is_said_is_spoken_in_order_and_never_obeyed(tmp_path, monkeypatch):
    texts, spoken = ("-v banana", "[[h@l'oU]]", "the end"), tmp_path / "phonemes"
    command = ["sh", "-c", 'out=$0; "$@" -q -x >> "$out"', str(spoken), "espeak-ng", "-b", "1", "--stdin"]
    monkeypatch.setattr(speech, "_COMMANDS", [(command, "-v")])
    performer = Performer(None)
    for text in texts:
        performer.perform(Say(text))
    wait_for(lambda: spoken.exists() and "'End" in spoken.read_text())
    assert spoken.read_text().index("n'A:n") < spoken.read_text().index("'End")
    assert "h@l'oU" not in spoken.read_text()
    performer.language = "de"
    performer.perform(Say("Wasser"))
    wait_for(lambda: "v'as" in spoken.read_text())


@pytest.mark.skipif(sys.platform == "win32", reason="its voice is no program")
def test_a_missing_voice_is_named(monkeypatch):
    monkeypatch.setattr(speech, "_COMMANDS", [])
    performer = Performer(None)
    performer.perform(Say("Hello"))
    assert "install the package espeak-ng" in wait_for(performer.poll)[0].text


def test_the_rest_of_a_text_is_dropped_once_a_piece_of_it_cannot_be_typed(home):
    desktop, typed = FaultyDesktop(home), []
    desktop.write = typed.append
    thread = OutputThread(Performer(desktop, hold_s=0))
    thread.extend([TypeText("do "), TypeText("not\x07"), TypeText(" send\n"), PressKeys(("a",)), TypeText("later")])
    wait_for(lambda: not thread.unfinished)
    thread.close()
    assert typed == ["do ", "later"]


def test_a_program_is_not_given_the_way_to_a_bundles_libraries(tmp_path, monkeypatch):
    bundle, report = tmp_path / "bundle", tmp_path / "report"
    monkeypatch.setattr(sys, "_MEIPASS", str(bundle), raising=False)
    monkeypatch.setenv("QT_PLUGIN_PATH", str(bundle / "plugins"))
    monkeypatch.setenv("QML2_IMPORT_PATH", os.pathsep.join([str(bundle), "own"]))
    script = "import os, sys; print(*map(os.getenv, sys.argv[2:]), end='', file=open(sys.argv[1], 'w'), flush=True)"
    start_program([sys.executable, "-c", script, str(report), "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"]).wait()
    assert report.read_text() == "None own"

"""`run` from end to end: breathing goes in as a device's packets, and keys come out at another program."""

import contextlib
import json
import math
import os
import signal
import time
from pathlib import Path

import pytest

from breathclick.core.kinds import Gesture, SensorKind
from breathclick.engine.engine import Engine
from breathclick.gestures.profile.loading import save_profile
from breathclick.gestures.profile.profile import Profile
from breathclick.process.instance import is_running
from breathclick.process.options import Options
from breathclick.process.restart_state import RestartState
from breathclick.process.supervisor import Timeouts
from breathclick.recordings.marks import read_marks
from breathclick.recordings.reader import open_recording
from breathclick.recordings.writer import write_recording
from breathclick.simulation.distractions import Distraction
from breathclick.simulation.takes import scripted_take
from tests.rigs.chest import Chest
from tests.rigs.driver import Driver, breathclick, environment, on_display
from tests.rigs.wearer import forgiving_profile, write_mapping
from tests.rigs.xserver import XServer, wait_for

SINGLE, DOUBLE, TRIPLE, SOS = Gesture
KEYS = dict(zip(Gesture, "abcd", strict=True))


def recorded(folder, *acts):
    write_recording(folder / "take.csv", SensorKind.BAND, scripted_take(SensorKind.BAND, 0, acts)[0])
    return f"file:{folder / 'take.csv'}"


def sleep_and_wake(*pids):
    """For longer than a hang, as the computer's sleep does to every process."""
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)
    time.sleep(Timeouts().hang_s[0] + 0.5)
    for pid in pids:
        os.kill(pid, signal.SIGCONT)


@pytest.fixture(scope="module")
def screen(tmp_path_factory):
    with XServer(tmp_path_factory.mktemp("x")) as server:
        yield server


@pytest.fixture
def board(tmp_path):
    from tests.rigs.serial_board import SerialBoard

    with SerialBoard(tmp_path) as board:
        yield board


@pytest.fixture
def holding_ctrl(board, screen):
    write_mapping()
    forgiving_profile()
    window, env = screen.xev(), environment(on_display(screen))
    arguments = ("run", "--source", board.spec, "--mapping", "letters", "--no-tray")
    with Driver(*arguments, env=env) as driver, Chest(board) as chest:
        chest.perform(DOUBLE)
        wait_for(screen.held, "Ctrl to go down")
        yield driver, chest, window


def test_a_bluetooth_band_that_is_switched_on_late_and_lost_once_turns_slides(screen):
    from tests.rigs.bluez import Bluez
    from tests.rigs.gadgets import NordicBand

    forgiving_profile()
    window = screen.xev()
    with Bluez() as bluez:
        band = bluez.add(NordicBand())
        bluez.set_powered(False)
        env = environment(on_display(screen), bluez.env)
        with Driver("run", "--source", band.spec, "--mapping", "slides", env=env) as driver:
            advice = wait_for(lambda: "Bluetooth" in (text := driver.status().get("advice", "")) and text)
            bluez.set_powered(True)
            with Chest(band) as chest:
                chest.perform(SINGLE, Distraction.YAWN, DOUBLE)
                assert window.wait_for_presses(2) == ["Right", "Left"]
                band.switch_off()
                driver.wait_until(state="no sensor")
                band.switch_on()
                band.wait_until_streaming()
                chest.perform(TRIPLE, DOUBLE, TRIPLE, SINGLE)
                assert window.wait_for_presses(3) == ["Right", "Left", "Right"]
            assert driver.said.count(advice) == 1
            assert "Traceback" not in driver.said
    assert not any(event.synthetic for event in window.events())


def test_real_breathing_over_a_serial_port_presses_the_keys_of_its_gestures(corpus, board, screen):
    person = corpus / "gestures" / "band" / "marsh-00"
    samples = open_recording(person / "test.csv.gz", SensorKind.BAND).read()
    marks = [mark for mark in read_marks(person / "test.marks.csv") if mark.gesture][:8]
    write_mapping("[gestures]\n" + "".join(f'{gesture} = {{ key = "{KEYS[gesture]}" }}\n' for gesture in Gesture))
    window = screen.xev()
    with Driver("run", "--source", board.spec, "--mapping", "letters", env=environment(on_display(screen))) as driver:
        board.wait_until_streaming()
        board.send(samples[: samples.times.searchsorted(marks[-1].end + 5)])
        wait_for(lambda: driver.status()["time"] > marks[-1].end + 4)
        meant = iter(KEYS[mark.gesture] for mark in marks)
        assert all(key in meant for key in window.wait_for_presses(6))  # a miss is allowed, and a wrong key is not


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP], ids=["crash", "hang"])
def test_after_a_crash_or_a_hang_nothing_is_held_and_breath_works_again(holding_ctrl, screen, blow):
    driver, chest, window = holding_ctrl
    pid = driver.status()["pid"]
    assert screen.held()
    os.kill(pid, blow)
    driver.wait_for_successor(pid)
    assert not screen.held()
    driver.wait_until(state="listening")
    chest.perform(SINGLE)
    assert window.wait_for_presses(2) == ["Control_L", "a"]
    assert "has restarted itself" in driver.said


@pytest.mark.parametrize("blow", [signal.SIGTERM, signal.SIGKILL], ids=["asked", "killed"])
def test_when_the_supervisor_ends_the_driver_lets_go_and_ends_too(holding_ctrl, screen, blow):
    driver = holding_ctrl[0]
    state = Path(f"/proc/{driver.status()['pid']}/stat")
    assert screen.held()
    driver.supervisor.send_signal(blow)

    def ended():
        with contextlib.suppress(OSError):
            return state.read_text().rpartition(")")[2].split()[0] == "Z"
        return True

    wait_for(ended, "the driver to end")
    assert not screen.held()


def test_status_pause_resume_and_stop_reach_the_one_instance_and_a_pause_outlives_sleep_and_a_crash(command):
    with Driver("run", "--source", "sim", "--dry-run", "--no-tray") as driver:
        pid = driver.wait_until(state="listening")["pid"]
        assert "PySide6" not in Path(f"/proc/{pid}/maps").read_text()
        second = breathclick("run", "--source", "sim", "--dry-run")
        assert (second.returncode, "already running" in second.stderr) == (2, True)
        assert command("pause")[:2] == (0, "Paused.\n")
        sleep_and_wake(driver.supervisor.pid, pid)
        assert driver.status()["pid"] == pid
        os.kill(pid, signal.SIGKILL)
        driver.wait_for_successor(pid)
        assert json.loads(command("status", "--json")[1])["mode"] == "paused"
        command("resume")
        assert "State:   listening" in command("status")[1]
        assert command("stop")[:2] == (0, "Stopped.\n")
        assert (is_running(), driver.supervisor.wait(60)) == (False, 0)
    assert command("status")[0] == 2


def test_a_dry_run_of_a_file_prints_its_actions_and_ends_with_it(tmp_path):
    source = recorded(tmp_path, SINGLE, DOUBLE)
    done = breathclick("run", "--source", source, "--mapping", "slides", "--dry-run", "--speed", 100)
    assert (done.returncode, done.stdout.splitlines()) == (0, ["Press Right", "Press Left"])


def test_where_nothing_can_be_written_it_says_so_and_keeps_working(tmp_path):
    resource = pytest.importorskip("resource")
    arguments = ["run", "--source", recorded(tmp_path, SINGLE), "--mapping", "slides", "--dry-run", "--speed", 100]
    done = breathclick(*arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)))
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (0, "Press Right\n", False)
    assert done.stderr.count("could not be saved") == 1


def test_a_file_that_starts_again_after_a_crash_does_not_click_again(tmp_path):
    source = recorded(tmp_path, SINGLE, DOUBLE)
    options = Options(source, mapping="slides", speed=math.inf, dry_run=True)
    log = []
    first = Engine(options, write=log.append)
    while not log and not first.stopping:
        first.step()
    first.stop()
    with Engine(options, restart=RestartState.from_line(first.restart_state.as_line()), write=log.append) as second:
        assert second.wait(60)
    assert log == ["Press Right", "Press Left"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--source", "sim"], "no display"),
        (["--source", "file:missing.csv", "--dry-run"], "missing.csv"),
        (["--source", "sim", "--profile", "mic.profile", "--dry-run"], "for the mic sensor"),
        (["--source", "sim", "--mapping", "slids", "--dry-run"], 'Did you mean "slides"?'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_gives_one_plain_line_and_exit_code_2(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_profile(tmp_path / "mic.profile", Profile(SensorKind.MIC))
    done = breathclick("run", *arguments)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    assert words in done.stderr

"""The supervisor, over small real processes that behave as each test says."""

import os
import sys
import threading
import time
from unittest import mock

import pytest

from breathclick.process.supervisor import NEVER_STARTED, USER_MISTAKE, Supervisor, Timeouts
from tests.rigs.xserver import wait_for

PRELUDE = """
import os, pathlib, sys, time
from breathclick.process.heartbeat import HeartbeatPipe
heartbeat = HeartbeatPipe()
diary = pathlib.Path(sys.argv[1])
with diary.open("a") as file:
    print(f"{heartbeat.restart_line}|{heartbeat.fault}", file=file)
life = len(diary.read_text().splitlines())
"""


def supervised(tmp_path, script, release_keys=lambda _: None, **timeouts):
    diary = tmp_path / "diary"
    diary.touch()
    command = [sys.executable, "-c", PRELUDE + script, str(diary)]
    return Supervisor(command, Timeouts(**{"back_off_s": (0,), "failed_start_s": 0, **timeouts}), release_keys), diary


def test_a_crashed_driver_is_restarted_and_told_how_things_stood(tmp_path):
    script = "heartbeat.beat('listening'); heartbeat.beat('paused')\nos._exit(9) if life == 1 else heartbeat.farewell()"
    released = []
    supervisor, diary = supervised(tmp_path, script, released.append)
    assert supervisor.run() == 0
    assert diary.read_text().splitlines() == ["|", "paused|crashed"]
    assert released == []  # the successor does that


def test_keys_are_let_go_before_a_back_off_and_not_after_it(tmp_path, monkeypatch):
    script = "heartbeat.beat('a is down')\nos._exit(9) if life == 1 else heartbeat.farewell()"
    happened = []
    supervisor, _ = supervised(tmp_path, script, happened.append, back_off_s=(2,))
    monkeypatch.setattr(supervisor, "_wait", happened.append)
    assert supervisor.run() == 0
    assert happened == ["a is down", 2]


def test_a_hung_driver_is_replaced(tmp_path):
    script = "time.sleep(heartbeat.beat('paused') * 600) if life == 1 else heartbeat.farewell()"
    supervisor, diary = supervised(tmp_path, script, hang_s=(0.5, 60))
    assert supervisor.run() == 0
    assert diary.read_text().splitlines() == ["|", "paused|stopped responding"]


def test_a_driver_that_hangs_while_quitting_stays_ended(tmp_path):
    script = "heartbeat.beat('ctrl is down'); heartbeat.farewell(); time.sleep(600)"
    released = []
    supervisor, diary = supervised(tmp_path, script, released.append, farewell_s=0.4)
    assert supervisor.run() == 0
    assert len(diary.read_text().splitlines()) == 1
    assert released == ["ctrl is down"]


def test_a_mistake_at_the_start_is_not_retried(tmp_path):
    supervisor, diary = supervised(tmp_path, "sys.exit(2)")
    assert supervisor.run() == USER_MISTAKE
    assert len(diary.read_text().splitlines()) == 1


def test_a_driver_that_never_worked_is_given_up(tmp_path):
    supervisor, diary = supervised(tmp_path, "os._exit(9)")
    assert supervisor.run() == NEVER_STARTED
    assert len(diary.read_text().splitlines()) == 3


def test_a_driver_that_once_worked_is_never_given_up_and_the_waits_grow(tmp_path, monkeypatch):
    script = "life == 1 and heartbeat.beat('listening')\nos._exit(9) if life < 7 else heartbeat.farewell()"
    supervisor, diary = supervised(tmp_path, script, back_off_s=(0, 1, 2), failed_start_s=2, longest_wait_s=7)
    waits = []
    monkeypatch.setattr(supervisor, "_wait", waits.append)
    assert supervisor.run() == 0
    assert waits == [0, 1, 2, 4, 6, 7]
    assert diary.read_text().splitlines()[-1] == "listening|crashed"


def test_stopping_the_supervisor_lets_the_driver_end_in_good_order(tmp_path):
    script = "while heartbeat.beat('listening'): time.sleep(0.05)\ndiary.write_text('released')"
    supervisor, diary = supervised(tmp_path, script)
    threading.Thread(target=lambda: wait_for(diary.read_text) and supervisor.stop()).start()
    assert supervisor.run() == 0
    assert diary.read_text() == "released"


def test_a_driver_that_only_gets_no_turn_is_not_taken_for_hung(tmp_path):
    """It needs less time than a hang may take, but shares its one core, at the lowest priority, with a busy process."""
    if not hasattr(os, "sched_setaffinity"):
        pytest.skip("needs a way to choose a core")
    script = """
os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
if not (busy := os.fork()):
    end = time.monotonic() + 3
    while time.monotonic() < end: pass
    os._exit(0)
heartbeat.beat('listening')
os.nice(19)
while life == 1 and not os.waitpid(busy, os.WNOHANG)[0]: pass
heartbeat.farewell()
"""
    supervisor, diary = supervised(tmp_path, script, hang_s=(1.8, 60))
    assert supervisor.run() == 0
    assert diary.read_text().splitlines() == ["|"]


def test_a_hang_while_a_key_may_repeat_is_cut_short(tmp_path, monkeypatch):
    idle_cores = lambda percpu: [mock.Mock(idle=time.monotonic())] * os.cpu_count()  # noqa: E731
    monkeypatch.setattr("psutil.cpu_times", idle_cores)  # other tests may be filling them
    script = "time.sleep(heartbeat.beat('a', pressing=True) * 600) if life == 1 else heartbeat.farewell()"
    supervisor, diary = supervised(tmp_path, script, hang_s=(600,))
    assert supervisor.run() == 0
    assert diary.read_text().splitlines() == ["|", "a|stopped responding"]

"""The Muse headbands, through unmodified bleak."""

import subprocess
import sys

import numpy as np
import pytest

from breathclick.core.samples import join_blocks
from breathclick.recordings.reader import open_recording
from tests.rigs.gadgets import Muse2, MuseAthena
from tests.rigs.listener import sent_and_received, wave
from tests.rigs.xserver import wait_for

PULSE = wave(4, 200_000, hertz=1.2, size=3000)


@pytest.mark.parametrize(
    ("device", "commands", "microvolts"),
    [
        (Muse2, "h p50 s d", [0, 62.5, 125, 187.5]),
        (MuseAthena, "v6 s h p1035 s dc001 dc001 L1 s", [0, 8.85, 17.7, 26.55]),
    ],
)
def test_a_muse_gives_eeg_beside_its_pulse_and_is_kept_alive(bluez, listen, monkeypatch, device, commands, microvolts):
    monkeypatch.setattr("breathclick.sensors.drivers.muse.KEEP_ALIVE_EVERY_S", 0.1)
    muse = bluez.add(device())
    listener = listen("muse")
    listener.source.eeg_wanted = True
    wait_for(lambda: device is MuseAthena or muse.subscribed >= set(muse.EEG))
    sent_and_received(listener, muse, PULSE, 240)
    eeg = join_blocks(listener.eeg)
    assert eeg.channels == ("eeg_tp9", "eeg_af7", "eeg_af8", "eeg_tp10")
    assert eeg.values[-1] == pytest.approx(microvolts, abs=0.01)
    assert np.median(np.diff(eeg.times)) == pytest.approx(1 / 256)
    wait_for(lambda: "k" in muse.commands)
    listener.source.stop()
    assert [command for command in muse.commands if command != "k"] == [*commands.split(), "h"]


def test_a_muse_whose_infrared_never_comes_is_read_on_the_channel_with_a_pulse(bluez, listen):
    muse = bluez.add(Muse2(pulse_channel=2, noise_channels=(0,)))
    assert sent_and_received(listen("muse"), muse, PULSE, 100).values.min() > 190_000


def test_a_muse_changes_from_a_noisy_channel_to_the_pulse_with_a_gap_between(bluez, listen):
    muse = bluez.add(Muse2(pulse_channel=0, noise_channels=(1,)))
    received = sent_and_received(listen("muse"), muse, wave(8, 200_000, hertz=1.2, size=3000), 400)
    (change,) = np.flatnonzero(np.abs(np.diff(received.values[:, 0])) > 100_000)
    assert received.times[change + 1] - received.times[change] > 0.9
    assert received.values[-1] > 190_000


def test_a_muse_sends_eeg_only_while_it_is_wanted(bluez, listen):
    muse = bluez.add(Muse2())
    listener = listen("muse")
    for wanted in (False, True, False, True):
        listener.source.eeg_wanted = wanted
        wait_for(lambda wanted=wanted: len(muse.subscribed & set(muse.EEG)) == 4 * wanted)
        listener.eeg.clear()
        sent_and_received(listener, muse, PULSE[:100], 60)
        listener.until(lambda wanted=wanted: sum(map(len, listener.eeg)) == 240 * wanted)
    assert muse.connections == 1


def test_record_asks_for_eeg_and_stores_it_beside_the_pulse(bluez, tmp_path):
    muse = bluez.add(Muse2())
    command = [sys.executable, "-m", "breathclick", "record", "--source", "muse", "--seconds", "2", "-o", "take.csv"]
    with subprocess.Popen(command, cwd=tmp_path) as recorder:
        wait_for(lambda: muse.streaming and muse.subscribed >= set(muse.EEG))
        muse.send(PULSE)
    assert recorder.returncode == 0
    assert open_recording(tmp_path / "take.csv").eeg().read().values[-1].tolist() == [0, 62.5, 125, 187.5]


def test_an_athenas_battery_is_what_its_status_reply_says_and_is_asked_for_again(bluez, listen, monkeypatch):
    monkeypatch.setattr("breathclick.sensors.drivers.muse.BATTERY_EVERY_S", 0.2)
    muse = bluez.add(MuseAthena(battery=30))
    listener = listen("muse")
    sent_and_received(listener, muse, PULSE, 240)
    assert (listener.source.battery_percent, listener.eeg) == (30, [])
    muse.battery = 9
    assert listener.hear("battery").percent == 9

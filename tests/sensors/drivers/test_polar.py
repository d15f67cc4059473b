"""Polar's sensors, through unmodified bleak."""

from dataclasses import replace

import numpy as np
import pytest

from breathclick.core.kinds import SensorKind
from breathclick.sensors.discovery import find_devices
from breathclick.sensors.source import SourceState
from tests.rigs.gadgets import PolarH10, VeritySense
from tests.rigs.listener import sent_and_received, started, wave
from tests.rigs.xserver import wait_for

CHEST = wave(4, 0.1, -0.9, 0.3, size=0.05)
PULSE = wave(4, 200_000, hertz=1.2, size=3000)


def test_a_strap_that_a_crashed_run_left_connected_and_measuring_is_taken_over(bluez, listen):
    strap = bluez.add(PolarH10())
    strap.streaming = True
    bluez.call(lambda: (bluez.appear(strap), bluez.connect(strap)))
    listener = listen("polar")
    wait_for(lambda: [written[0] for written in strap.written] == [1, 2, 3, 2])
    assert len(sent_and_received(listener, strap, CHEST, 100)) >= 100


def test_a_strap_is_asked_for_200_hz_and_2_g_and_is_stopped_on_leaving(bluez, listen):
    strap = bluez.add(PolarH10())
    strap.demands_pairing = True
    listener = listen("polar")
    started(listener, strap)
    listener.source.stop()
    assert [written.hex(" ") for written in strap.written] == [
        "01 02",
        "02 02 00 01 c8 00 01 01 10 00 02 01 02 00",
        "03 02",
    ]
    assert not strap.connected


def test_a_strap_that_cannot_measure_says_why(bluez, listen):
    strap = bluez.add(PolarH10())
    listener = listen("polar", SensorKind.PPG)
    listener.hear("cannot measure ppg")
    listener.source.stop()
    strap.on_charger = True
    listen("polar").hear("take it off its charger")


def test_truncated_unknown_and_late_frames_are_counted_and_a_lost_one_leaves_a_gap(bluez, listen):
    strap = bluez.add(PolarH10())
    listener = listen("polar")
    started(listener, strap)
    frames = strap.frames(CHEST)
    unknown = frames[2][:9] + b"\x07" + frames[2][10:]
    strap.notify(strap.DATA, frames[0], frames[1], frames[2][:-1], unknown, frames[0], frames[3], frames[4])
    steps = np.diff(listener.take(4 * 36).times)
    assert listener.source.bad_packets == 3
    assert steps[71] == pytest.approx(37 / 200)
    assert np.delete(steps, 71) == pytest.approx(1 / 200)


def test_a_verity_sense_that_misstates_its_rate_is_timed_by_its_stamps(bluez, listen):
    sensor = bluez.add(VeritySense())
    received = sent_and_received(listen("polar", SensorKind.PPG), sensor, PULSE, 180)
    assert received.channels == ("ppg",)
    assert np.diff(received.times)[70:] == pytest.approx(1 / 55, rel=1e-3)
    assert np.ptp(received.values) == pytest.approx(6000, abs=10)


@pytest.mark.parametrize("left_measuring", [False, True])
def test_a_verity_sense_on_the_chest_is_put_into_sdk_mode_and_left_there(bluez, listen, left_measuring):
    sensor = bluez.add(VeritySense(has_sdk_mode=True))
    sensor.streaming = left_measuring
    listener = listen("polar")
    received = sent_and_received(listener, sensor, CHEST, 400)
    assert np.diff(received.times) == pytest.approx(1 / 208)
    assert received.values[0] == pytest.approx(CHEST.values[0], abs=1e-3)
    listener.source.stop()
    assert (sensor.in_sdk_mode, sensor.written[-1]) == (True, b"\x03\x02")


def test_a_model_whose_ppg_is_not_decoded_is_never_asked_for_it(bluez, listen):
    band = bluez.add(VeritySense("Polar 360 DA8E3D2F"))
    bluez.add(PolarH10("Polar H9 12345678", "AA:BB:CC:DD:EE:98"))
    bluez.add(VeritySense("Polar OH1 9ABCDEF0", "AA:BB:CC:DD:EE:99"))
    offered = {device.name.split()[1]: device.kinds for device in find_devices(1).devices if device.family == "polar"}
    assert offered == {"360": ("accel",), "OH1": ("accel", "ppg")}
    listen("polar:=Polar 360 DA8E3D2F", SensorKind.PPG).hear("only with a Verity Sense or an OH1")
    assert not band.streaming


@pytest.fixture
def quick_to_stop(monkeypatch):
    monkeypatch.setattr("breathclick.sensors.drivers.polar.UNWORN_AFTER_S", 15)
    monkeypatch.setattr("breathclick.sensors.drivers.polar._CHECK_EVERY_S", 0.02)
    monkeypatch.setattr("breathclick.sensors.drivers.polar.LOOK_FOR_S", 60)


def on_a_table(seconds):
    still = wave(seconds, 0, 0, 1, size=0, rate_hz=200)
    return replace(still, values=still.values + np.random.default_rng(0).normal(0, 0.003, still.values.shape))


def take_off(bluez, listen):
    strap = bluez.add(PolarH10())
    listener = listen("polar")
    started(listener, strap)
    wait_for(lambda: strap.HEART_RATE in strap.subscribed)
    strap.send_heart_rate(with_a_beat=False)
    strap.send(on_a_table(16))
    assert listener.hear("is not being worn").state == SourceState.LOST
    return strap, listener


@pytest.mark.usefixtures("quick_to_stop")
@pytest.mark.parametrize("switches_off", [False, True])
def test_an_h10_that_is_taken_off_is_stopped_and_starts_again_when_it_is_put_on(bluez, listen, switches_off):
    strap, listener = take_off(bluez, listen)
    wait_for(lambda: not strap.streaming)
    if switches_off:
        strap.switch_off()
        listener.hear("was not found")
        strap.switch_on()
    else:
        strap.send_heart_rate(with_a_beat=True)
        wait_for(lambda: strap.streaming and not listener.source._connection._idle_reason)
    listener.blocks.clear()
    assert np.ptp(sent_and_received(listener, strap, CHEST, 600).values[:, 0]) > 0.09
    assert listener.hear("connected")


@pytest.mark.usefixtures("quick_to_stop")
def test_a_stopped_h10_that_stays_on_is_looked_at_again_and_breathing_alone_brings_it_back(bluez, listen, monkeypatch):
    monkeypatch.setattr("breathclick.sensors.drivers.polar.LOOK_AGAIN_AFTER_S", 0.1)
    strap, listener = take_off(bluez, listen)
    wait_for(lambda: [written[0] for written in strap.written] == [1, 2, 3, 1, 2] and strap.streaming)
    strap.send(CHEST)
    wait_for(lambda: not listener.source._connection._idle_reason)
    strap.send(CHEST)
    assert listener.hear("connected")
    assert strap.connections == 1

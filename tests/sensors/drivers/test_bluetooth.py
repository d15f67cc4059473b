"""What all Bluetooth drivers share, and the simpler drivers, through unmodified bleak."""

import numpy as np
import pytest

from breathclick.core.kinds import SensorKind
from breathclick.sensors.source import LowBattery, SourceState
from tests.rigs.gadgets import HealthyPi, Muse2, MuseAthena, NordicBand, PolarH10, VeritySense, VernierBelt
from tests.rigs.listener import sent_and_received, started, wave
from tests.rigs.packets import binary_record

CHEST = wave(4, 0.1, -0.9, 0.3, size=0.05)
BAND = wave(4, 500)
PULSE = wave(4, 200_000, hertz=1.2, size=3000)


@pytest.mark.parametrize(
    ("device", "kind", "signal", "rate_hz", "scale", "error"),
    [
        (NordicBand, SensorKind.BAND, BAND, 20, 1, 1e-3),
        (HealthyPi, SensorKind.BAND, BAND, 62.5, 1000, 1e-3),
        (VernierBelt, SensorKind.BAND, BAND, 20, 1, 1e-3),
        (PolarH10, SensorKind.ACCEL, CHEST, 200, 1, 1e-3),
        (VeritySense, SensorKind.ACCEL, CHEST, 52, 1, 1e-3),
        (Muse2, SensorKind.PPG, PULSE, 64, 1, 1),
        (MuseAthena, SensorKind.PPG, PULSE, 64, 1, 1),
    ],
)
def test_a_device_delivers_is_lost_and_comes_back(bluez, listen, device, kind, signal, rate_hz, scale, error):
    gadget = bluez.add(device())
    listener = listen(gadget.spec, kind)
    before = sent_and_received(listener, gadget, signal, 3 * rate_hz)
    assert listener.hear("connected").state == SourceState.CONNECTED
    assert np.median(np.diff(before.times)) == pytest.approx(1 / rate_hz, rel=1e-3)
    for channel, sent in enumerate(signal.values.T):
        expected = np.interp(np.arange(len(before)) / rate_hz, signal.times, sent)
        assert before.values[:, channel] / scale == pytest.approx(expected, abs=error)

    gadget.switch_off()
    assert listener.hear("lost").state == SourceState.LOST
    last_s = (listener.take(0) if listener.blocks else before).times[-1]
    gadget.switch_on()
    after = sent_and_received(listener, gadget, signal, rate_hz)
    assert listener.hear("connected")
    assert after.times[0] - last_s > 0.99
    assert listener.source.bad_packets == 0


def test_started_before_the_band_is_on_it_says_so_once_and_keeps_trying(bluez, listen):
    band = bluez.add(NordicBand())
    band.on = False
    listener = listen(band.spec)
    assert listener.hear("was not found; switch it on").state == SourceState.WAITING
    attempts = set()
    listener.until(lambda: attempts.add(listener.source._connection) or len(attempts) > 2)
    assert listener.news == []
    band.switch_on()
    assert len(sent_and_received(listener, band, BAND, 80)) == 80


def test_with_bluetooth_off_it_says_so_and_carries_on_once_it_is_on(bluez, listen):
    band = bluez.add(NordicBand())
    bluez.set_powered(False)
    listener = listen(band.spec)
    listener.hear("Bluetooth is switched off; switch it on")
    bluez.set_powered(True)
    assert len(sent_and_received(listener, band, BAND, 80)) == 80


def test_without_a_bluetooth_service_it_names_the_command(listen):
    assert "systemctl" in listen("polar").hear("Bluetooth service is not running").message


def test_a_lost_strap_is_never_replaced_by_the_neighbours(bluez, listen):
    own = bluez.add(PolarH10())
    listener = listen("polar")
    sent_and_received(listener, own, CHEST, 100)
    assert listener.source.spec == "polar:=Polar H10 821A5D29"
    neighbours = bluez.add(PolarH10("Polar H10 821A5D299", "AA:BB:CC:DD:EE:99"))
    own.switch_off()
    listener.hear("Polar H10 821A5D29 was not found")
    own.switch_on()
    sent_and_received(listener, own, CHEST, 100)
    assert neighbours.connections == 0


def test_of_two_straps_it_takes_neither_until_one_is_named(bluez, listen, monkeypatch):
    monkeypatch.setattr("breathclick.sensors.drivers.bluetooth.SCAN_S", 30)
    first, second = bluez.add(PolarH10()), bluez.add(PolarH10("Polar H10 77770000", "AA:BB:CC:DD:EE:99"))
    unsure = listen("polar")
    assert '"polar:Polar H10 821A5D29" or "polar:Polar H10 77770000"' in unsure.hear("Several").message
    unsure.source.stop()
    sent_and_received(listen("polar:7777"), second, CHEST, 100)
    assert first.connections == 0


def test_a_low_battery_is_announced(bluez, listen):
    bluez.add(PolarH10(battery=15))
    assert listen("polar").hear("battery") == LowBattery(
        15, "The Polar sensor has 15% battery left; charge or replace it."
    )


@pytest.mark.parametrize("device", [Muse2, VernierBelt])
def test_a_battery_is_read_from_the_devices_own_replies(bluez, listen, device):
    assert listen(bluez.add(device(battery=9)).spec).hear("battery").percent == 9


def test_a_belt_is_set_up_in_order_and_stopped_on_leaving(bluez, listen):
    belt = bluez.add(VernierBelt())
    listener = listen("vernier")
    started(listener, belt)
    listener.source.stop()
    assert bytes(belt.commands).hex(" ") == "1a 10 55 51 50 1b 18 19 54"


def test_a_bands_damaged_and_repeated_records_are_counted_and_leave_their_gap(bluez, listen):
    band = bluez.add(NordicBand())
    listener = listen(band.spec)
    started(listener, band)
    records = [binary_record(counter, 500 + counter) for counter in range(5)]
    band.send_bytes(records[0] + records[1] + records[1] + records[2][:-2] + records[3] + records[4])
    received = listener.take(4)
    assert received.values.tolist() == [[500, -8], [501, -8], [503, -8], [504, -8]]
    assert np.diff(received.times) == pytest.approx([0.05, 0.1, 0.05])
    assert listener.source.bad_packets >= 2


def test_a_band_with_its_own_layout_is_started_read_dumped_and_stopped(bluez, listen, home, tmp_path):
    (home / "layouts").mkdir()
    (home / "layouts" / "mine.toml").write_text('start = "73 0A"\nstop = "71"\nrate_hz = 50\nscale = 0.5\n[text]\n')
    band = bluez.add(NordicBand())
    listener = listen("uart:Band,layout=mine", dump=tmp_path / "packets.txt")
    started(listener, band)
    band.send_bytes(b"2.3 Ohm , RzPhase: -8.1\r\n" + b"Freq:50000.00 RzMag: 512.3 Ohm , RzPhase: -8.1\r\n" * 3)
    received = listener.take(3)
    assert received.values.tolist() == [[256.15, -8.1]] * 3
    assert np.diff(received.times) == pytest.approx(0.02)
    assert listener.source.spec == "uart:=AA:BB:CC:DD:EE:01,layout=mine"
    listener.source.stop()
    assert band.written == [b"s\n", b"q"]
    assert "6e400003\t32 2e 33 20 4f 68 6d" in (tmp_path / "packets.txt").read_text()


def test_a_band_that_sends_another_layout_is_reported_with_the_way_to_look_at_it(bluez, listen):
    band = bluez.add(NordicBand())
    listener = listen(band.spec)
    started(listener, band)
    band.send_bytes(b"499.8\n" * 20)
    listener.until(lambda: listener.source.bad_packets)
    band.switch_off()
    assert "record --dump" in listener.hear("cannot be understood").message


PAIRING_ERRORS = [
    ("org.bluez.Error.NotPermitted", "Not paired"),
    ("org.bluez.Error.NotAuthorized", "Operation Not Authorized"),
    ("org.bluez.Error.Failed", "Operation failed with ATT error: 0x0c"),
]


@pytest.mark.parametrize("error", PAIRING_ERRORS)
def test_a_demand_to_be_paired_is_met_however_bluez_words_it(bluez, listen, error):
    band = bluez.add(NordicBand())
    band.demands_pairing, band.pairing_error = True, error
    assert len(sent_and_received(listen(band.spec), band, BAND, 80)) == 80
    assert (band.paired, band.connections) == (True, 1)


def test_where_pairing_fails_the_user_is_told_to_do_it(bluez, listen):
    band = bluez.add(NordicBand())
    band.demands_pairing, band.pairing_error, band.accepts_pairing = True, PAIRING_ERRORS[0], False
    listen(band.spec).hear("pair it in the system's Bluetooth settings")

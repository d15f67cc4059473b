"""Against a server on loopback."""

import numpy as np
import pytest

from breathclick.breath.resampling import GAP_S
from breathclick.core.errors import BreathclickError
from breathclick.sensors.links.http import MAX_REPLY_BYTES, parse_address
from breathclick.sensors.sources import open_source
from tests.rigs.listener import wave
from tests.rigs.phone import Phone
from tests.rigs.xserver import wait_for

CHEST = wave(2, 0.1, -0.9, 0.3, size=0.05)


@pytest.fixture
def phone():
    with Phone() as phone:
        yield phone


def test_a_phone_is_started_delivers_is_lost_comes_back_and_is_stopped(phone, listen):
    listener = listen(phone.spec)
    phone.wait_until_streaming()
    phone.send(CHEST[:120])
    first = listener.take(120)
    phone.send(CHEST[120:])
    second = listener.take(80)
    assert np.concatenate([first.values, second.values]) == pytest.approx(CHEST.values, abs=1e-6)
    assert second.times[-1] - first.times[0] == pytest.approx(1.99)

    phone.switch_off()
    listener.hear("lost")
    listener.hear("Allow remote access")
    phone.switch_on()
    phone.wait_until_streaming()
    phone.send(CHEST)
    assert listener.take(200).times[0] - second.times[-1] > 0.99
    listener.source.stop()
    assert phone.commands == ["start", "start", "stop"]


def test_bad_answers_are_counted_and_no_sample_is_lost(phone, listen):
    listener = listen(phone.spec)
    phone.wait_until_streaming()
    phone.bad_answers += [(200, b"<html>"), (302, b""), (200, b"[" * 100_000), (200, b" " * (MAX_REPLY_BYTES + 1))]
    phone.send(CHEST)
    assert len(listener.take(200)) == 200
    assert listener.source.bad_packets == 4


@pytest.mark.parametrize("start_delay_s", [0, 0.4])
def test_the_phone_is_cleared_by_its_count_of_samples_and_the_signal_has_no_gap(
    phone, listen, monkeypatch, start_delay_s
):
    monkeypatch.setattr("breathclick.sensors.drivers.phyphox.CLEAR_AFTER_SAMPLES", 150)
    monkeypatch.setattr("breathclick.sensors.drivers.phyphox.RESTART_WITHIN_S", 30)  # a busy computer is no true gap
    phone.start_delay_s, listener = start_delay_s, listen(phone.spec)
    for clearings in (1, 2):
        phone.wait_until_streaming()
        phone.send(CHEST)
        wait_for(lambda clearings=clearings: phone.commands.count("clear") == clearings)
    phone.wait_until_streaming()
    phone.send(CHEST[:100])
    received = listener.take(502)  # the phone takes one sample as it starts
    assert np.diff(received.times).max() < GAP_S
    assert received.values[-100:] == pytest.approx(CHEST.values[:100], abs=1e-6)
    assert (phone.most_held, phone.commands[-4:], listener.source.bad_packets) == (201, ["clear", "start"] * 2, 0)


def test_a_phone_that_is_long_in_restarting_leaves_a_true_gap(phone, listen, monkeypatch):
    monkeypatch.setattr("breathclick.sensors.drivers.phyphox.CLEAR_AFTER_SAMPLES", 150)
    listener = listen(phone.spec)
    phone.wait_until_streaming()
    phone.start_delay_s = 1.1
    phone.send(CHEST)
    assert np.diff(listener.take(201).times)[-1] > 1


def test_a_phone_that_has_measured_for_an_hour_is_cleared_at_once(phone, listen):
    phone.already_measured_s = 3600
    listener = listen(phone.spec)
    phone.wait_until_streaming()
    phone.send(CHEST[:50])
    assert len(listener.take(51)) == 51
    assert phone.commands.count("clear") == 1


def test_another_experiment_is_left_alone_and_named(phone, listen):
    phone.buffers = ("t", "gyrX", "gyrY", "gyrZ")
    listen(phone.spec).hear('open "Acceleration with g"')
    assert phone.commands == []


def test_an_address_may_be_copied_as_the_app_shows_it():
    assert parse_address("http://127.0.0.1:8080/") == ("127.0.0.1", 8080)
    assert parse_address("http://127.0.0.1") == ("127.0.0.1", 80)
    assert parse_address("[::1]") == ("::1", None)


@pytest.mark.parametrize("address", ["127.0.0.1:port", "https://127.0.0.1", "127.0.0.1/get", "my phone"])
def test_what_is_no_address_is_refused_at_once(address):
    with pytest.raises(BreathclickError, match="is no address"):
        open_source(f"phyphox:{address}")

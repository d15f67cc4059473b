"""Waiting, watching and reconnecting, with a driver that does as it is told and a clock that the test moves."""

import queue
import threading

import numpy as np
import pytest

from breathclick.core.kinds import SensorKind
from breathclick.core.samples import SampleBlock
from breathclick.sensors import live
from breathclick.sensors.driver import DeviceDriver, UnavailableError
from breathclick.sensors.source import SourceState
from tests.rigs.listener import Listener


class Puppet(DeviceDriver):
    def __init__(self):
        super().__init__("band", SensorKind.BAND, "")
        self.feeds, self.failures, self.hang, self.now_s = queue.Queue(), [], None, 0.0

    def stream(self, feed):
        if self.failures:
            raise self.failures.pop(0)
        feed.started()
        self.feeds.put(feed)
        (self.hang or feed.closed).wait()

    def connect(self):
        feed = self.feeds.get(timeout=60)
        send(feed)
        return feed


def send(feed, count=1):
    feed.samples(SampleBlock(feed.now() + np.arange(count) * 1e-6, np.zeros((count, 1)), ("magnitude",)))


@pytest.fixture
def band():
    return Puppet()


@pytest.fixture
def listener(band):
    source = live.LiveSource(band, clock=lambda: band.now_s)
    yield Listener(source)
    source.stop()


@pytest.mark.parametrize("silent_s", [3.5, 8 * 3600])
def test_after_silence_or_sleep_the_status_tells_the_truth_and_the_device_is_reopened(band, listener, silent_s):
    listener.source.start()
    old = band.connect()
    listener.hear("connected")
    band.now_s += silent_s
    send(old)  # stale samples from before the sleep
    assert listener.hear("lost").state == listener.source.status.state == SourceState.LOST
    assert old.closed.is_set()
    band.connect()
    listener.hear("connected")
    assert listener.take(2).times.tolist() == [0, silent_s]


def test_changing_the_date_disturbs_nothing(band, monkeypatch):
    band.silent_for_at_most_s = 60
    with live.LiveSource(band) as source:
        feed, listener = band.connect(), Listener(source)
        monkeypatch.setattr("time.time", lambda: 4e9)
        send(feed)
        assert np.ptp(listener.take(2).times) < 60
        assert source.status.state == SourceState.CONNECTED


def test_a_library_that_hangs_is_left_behind_and_its_late_samples_are_ignored(band, listener, monkeypatch):
    monkeypatch.setattr(live, "LET_GO_WITHIN_S", 0.05)
    band.hang = threading.Event()
    listener.source.start()
    hung = band.connect()
    band.now_s += 10
    band.connect()
    band.now_s += 1
    send(hung)
    band.hang.set()
    assert listener.take(2).times.tolist() == [0, 10]


def test_each_trouble_is_told_once_and_the_pauses_grow(band, listener, monkeypatch):
    monkeypatch.setattr(live, "RETRY_AFTER_S", (0.001, 0.002, 0.004))
    pauses = []
    monkeypatch.setattr(listener.source._stopping, "wait", pauses.append)
    band.failures = [UnavailableError("It is off."), ZeroDivisionError(), UnavailableError("It is off.")] * 2
    listener.source.start()
    feed = band.connect()
    listener.until(lambda: listener.blocks)
    assert [news.message for news in listener.news] == [
        "It is off.",
        "The band does not answer; switch it off and on again.",
        "The band is connected.",
    ]
    feed.closed.set()
    band.connect()
    assert pauses == [0.002, *[0.004] * 5, 0.001]


def test_a_wavering_battery_warns_once_at_each_level_and_again_after_charging(band, listener):
    listener.source.start()
    feed = band.connect()
    for percent in (50, 21, 20, 22, 19, 9, 11, 10, 4, 3, 255, 100, 18):
        feed.battery(percent)
    assert [news.percent for news in listener.source.read(0) if hasattr(news, "percent")] == [20, 9, 4, 18]


def test_samples_that_nobody_reads_become_a_gap_and_do_not_pile_up(band, listener):
    listener.source.start()
    feed = band.connect()
    for _ in range(5):
        band.now_s += 1
        send(feed, live.MAX_UNREAD_SAMPLES // 4)
    assert len(listener.take(1)) == live.MAX_UNREAD_SAMPLES // 4
    listener.hear("connected")

"""With a stub in place of pylsl, whose search for streams would send to the local network."""

import queue
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from breathclick.core.kinds import SensorKind
from tests.rigs.listener import wave


class Element:
    """The channels of a stream's description, from one of them on."""

    def __init__(self, labels):
        self._labels = labels

    def child(self, name):
        return self

    def child_value(self, name):
        return self._labels[0] if self._labels and name == "label" else ""

    def next_sibling(self, name):
        return Element(self._labels[1:])


class Outlet:
    def __init__(self, source_id="belt-1", channels=1, labels=(), type=""):
        self.chunks, self.alive = queue.Queue(), True
        self.source_id, self.hostname, self.type = lambda: source_id, lambda: "lab", lambda: type
        self.channel_count, self.channel_format = lambda: len(labels) or channels, lambda: 1
        self.info, self.desc = lambda timeout: self, lambda: Element(labels)

    def pull_chunk(self, timeout):
        if not self.alive:
            raise RuntimeError("the stream has been lost.")
        try:
            return self.chunks.get(timeout=timeout)
        except queue.Empty:
            return [], []

    def close_stream(self):
        pass


@pytest.fixture
def outlets(monkeypatch):
    outlets = []
    stub = SimpleNamespace(cf_string=3, proc_dejitter=2, proc_monotonize=4, StreamInlet=lambda outlet, **_: outlet)
    stub.resolve_byprop = lambda key, name, **_: [o for o in outlets if o.alive and (key, name) == ("name", "Chest")]
    monkeypatch.setitem(sys.modules, "pylsl", stub)
    return outlets


def test_a_stream_delivers_is_lost_and_only_the_same_one_is_taken_back(outlets, listen):
    own = Outlet()
    own.chunks.put(([[1.0], [2.0], [3.0]], [900.0, 900.1, 900.2]))
    outlets.append(own)
    listener = listen("lsl:Chest")
    received = listener.take(3)
    assert received.values[:, 0].tolist() == [1, 2, 3]
    assert np.diff(received.times) == pytest.approx(0.1)

    outlets.append(Outlet("belt-2"))
    outlets[-1].chunks.put(([[99.0]], [1.0]))
    own.alive = False
    listener.hear("was not found")
    own.chunks.put(([[4.0]], [5.0]))
    own.alive = True
    assert listener.take(1).values.tolist() == [[4.0]]


def test_acceleration_in_metres_a_second_squared_becomes_g(outlets, listen):
    outlets.append(Outlet(channels=6))
    outlets[0].chunks.put(([[0, 0, 9.80665, 1, 2, 3]], [1.0]))
    assert listen("lsl:Chest", SensorKind.ACCEL).take(1).values.tolist() == [[0, 0, 1]]


@pytest.mark.parametrize(
    ("labels", "spec", "column", "value"),
    [
        (("ECG", "Temp", "Respiration"), "lsl:Chest", None, 3),
        (("nSeq", "ECG", "Ch3"), "lsl:Chest", None, 3),
        (("ECG", "Thorax", "Abdomen"), "lsl:Chest", None, 2),
        (("ECG", "Thorax", "Abdomen"), "lsl:Chest", "abdomen", 3),
        (("", "", ""), "lsl:Chest,column=2", None, 2),
        (("", "", ""), "lsl:Chest", None, 1),
    ],
)
def test_the_channel_is_chosen_by_its_label_or_by_column_and_is_named(outlets, listen, labels, spec, column, value):
    outlets.append(Outlet(labels=labels))
    outlets[0].chunks.put(([[1, 2, 3]], [1.0]))
    listener = listen(spec, column=column)
    assert listener.take(1).values.tolist() == [[value]]
    assert listener.hear(f"Chest ({labels[value - 1] or value}) is connected")
    assert listener.source.spec == (f"{spec},column={column}" if column else spec)


@pytest.mark.parametrize(
    ("labels", "column", "message"),
    [(("Fp1", "Fp2"), None, 'no breathing channel, only "Fp1", "Fp2"'), (("a", "b"), "c", 'from "a", "b"')],
)
def test_a_stream_without_the_channel_lists_those_that_it_has(outlets, listen, labels, column, message):
    outlets.append(Outlet(labels=labels))
    listen("lsl:Chest", column=column).hear(message)


@pytest.mark.parametrize("labels", [("Ambient", "IR", "Red"), ("PPG1", "PPG2", "PPG3")])
def test_of_a_muses_streams_and_lights_the_pulse_is_read(outlets, listen, labels):
    outlets += [Outlet(labels=("TP9", "AF7"), type="EEG"), Outlet(labels=labels, type="PPG"), Outlet(type="ACC")]
    pulse = wave(8, 200_000, hertz=1.2, size=3000)
    lights = np.column_stack([np.random.default_rng(0).normal(900, 20, 800), pulse.values, np.zeros(800)])
    for at in range(0, 800, 10):
        outlets[1].chunks.put((lights[at : at + 10].tolist(), pulse.times[at : at + 10].tolist()))
    assert listen("lsl:Chest", SensorKind.PPG).take(650).values[-100:].min() > 190_000


def test_the_axes_are_found_behind_a_gyroscopes(outlets, listen):
    outlets.append(Outlet(labels=("GYRO_X", "GYRO_Y", "GYRO_Z", "ACC_X", "ACC_Y", "ACC_Z")))
    outlets[0].chunks.put(([[7, 8, 9, 0, 0.6, 0.8]], [1.0]))
    assert listen("lsl:Chest", SensorKind.ACCEL).take(1).values.tolist() == [[0, 0.6, 0.8]]


def test_of_two_streams_with_one_name_neither_is_taken(outlets, listen):
    outlets += [Outlet(), Outlet("belt-2")]
    listen("lsl:Chest").hear("Several streams")


def test_without_the_extra_it_says_how_to_install_it(listen, monkeypatch):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    listen("lsl:Chest").hear("pip install breathclick[lsl]")

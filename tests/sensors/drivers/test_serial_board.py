"""Through pyserial, over a pseudo-terminal."""

import errno
import os
import struct

import numpy as np
import pytest
import serial

from breathclick.core.errors import BreathclickError
from breathclick.sensors.links.serial_port import UsbPort
from breathclick.sensors.sources import open_source
from tests.rigs.listener import wave
from tests.rigs.packets import protocentral_frame
from tests.rigs.serial_board import SerialBoard
from tests.rigs.xserver import wait_for

BREATH = wave(2, 500)


@pytest.fixture
def board(tmp_path):
    with SerialBoard(tmp_path) as board:
        yield board


def test_a_board_delivers_is_unplugged_and_comes_back(board, listen):
    listener = listen(board.spec)
    board.wait_until_streaming()
    board.send_bytes(b"\x0b\x0a boot noise")
    board.send(BREATH)
    before = listener.take(255)
    assert before.values[:, 0] / 1000 == pytest.approx(500 + np.sin(np.pi / 2 * np.arange(255) / 128), abs=1e-3)
    assert np.median(np.diff(before.times)) == pytest.approx(1 / 128)
    assert listener.source.bad_packets >= 1

    board.switch_off()
    listener.hear("lost")
    listener.hear("plug in the board")
    board.switch_on()
    board.wait_until_streaming()
    assert board.baud == 115_200
    board.send(BREATH)
    assert listener.take(255).times[0] - before.times[-1] > 0.99


@pytest.mark.parametrize(
    ("payloads", "rate_hz"),
    [
        ([struct.pack("<4h", 1, count, 72, 15) for count in range(100)], 125),
        ([struct.pack("<4hx", 1, count, 15, 72) for count in range(100)], 125),
        ([struct.pack("<3i", 1, *pair) for count in range(100) for pair in ((count, 0), (0, 0xFF))], 64),
    ],
    ids=["ADS1292R of 8 bytes", "ADS1292R of 9 bytes", "MAX30001 that flags every second frame"],
)
def test_each_firmware_gives_its_samples_at_their_own_rate(board, listen, payloads, rate_hz):
    listener = listen(board.spec)
    board.wait_until_streaming()
    board.send_bytes(b"".join(map(protocentral_frame, payloads)))
    received = listener.take(100)
    assert received.values[:, 0].tolist() == list(range(100))
    assert np.median(np.diff(received.times)) == pytest.approx(1 / rate_hz)
    assert listener.source.bad_packets == 0


def test_a_board_that_gives_nothing_at_one_speed_is_tried_at_the_other(board, listen):
    source = open_source(board.spec)
    source.driver.first_sample_within_s = 0.3
    listen(source).hear("sends nothing")
    wait_for(lambda: board.baud == 57_600)


def test_a_board_with_a_layout_is_timed_by_its_own_clock(board, listen, tmp_path):
    layout = tmp_path / "board.toml"
    layout.write_text('baud = 57600\nstart = "67"\n[text]\nfields = ["time", "skip", "magnitude"]\n')
    listener = listen(board.spec, layout=str(layout))
    wait_for(lambda: board.heard().startswith(b"g"))
    board.send_bytes(b"0,7,9.1\n1000,7,499.5\n1040,7,499.6\n1020,7,1.0\n1200,7,499.7\n")
    received = listener.take(3)
    assert received.values[:, 0].tolist() == [499.5, 499.6, 499.7]
    assert np.diff(received.times) == pytest.approx([0.04, 0.16])
    assert board.baud == 57_600


def test_a_usb_board_is_followed_to_another_port_and_its_old_port_is_left_alone(board, listen, tmp_path, monkeypatch):
    ports = [UsbPort(os.path.realpath(board.port), "MAX30001", (1, 2, "own"))]
    monkeypatch.setattr("breathclick.sensors.drivers.serial_board.usb_ports", lambda: ports)
    listener = listen(board.spec)
    board.wait_until_streaming()
    board.send(BREATH)
    listener.take(255)
    ports.clear()
    board.switch_off()
    board.switch_on()
    ports.append(UsbPort(os.path.realpath(board.port), "Wheelchair", (3, 4, "other")))
    listener.hear("is unplugged")
    (tmp_path / "second").mkdir()
    with SerialBoard(tmp_path / "second") as moved:
        ports.append(UsbPort(str(moved.port), "MAX30001", (1, 2, "own")))
        moved.wait_until_streaming()
        moved.send(BREATH)
        assert len(listener.take(255)) == 255
    assert board.baud is None  # nobody has set it, so nobody has opened it


def test_a_port_that_another_program_holds_is_named(board, listen):
    with serial.Serial(str(board.port), exclusive=True):
        listen(board.spec).hear("Another program is using")


def test_a_denied_port_names_the_group(board, listen, monkeypatch):
    def refuse(*_, **__):  # file permissions do not stop root, which CI is
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial, "Serial", refuse)
    assert "add it to the group" in listen(board.spec).hear("may not open").message


def test_binary_records_with_no_marker_are_refused_on_a_serial_port(tmp_path):
    (tmp_path / "bare.toml").write_text('[binary]\nsample = ["magnitude:i16"]')
    with pytest.raises(BreathclickError, match="add `sync`"):
        open_source("serial:COM3", layout=str(tmp_path / "bare.toml"))

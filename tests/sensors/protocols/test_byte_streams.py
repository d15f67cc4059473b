"""The protocols that arrive as a stream, which may be split anywhere."""

import contextlib
import math
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.sensors.protocols import protocentral, vernier
from breathclick.sensors.protocols.layout import BUILT_IN, BinaryRecords, LayoutRecord, TextRecords
from tests.rigs.packets import binary_record, protocentral_frame

H = bytes.fromhex
ADS1292R = H("0A FA 08 00 02 64 00 38 FF 48 00 0F 00 00 0B")
STREAMS = [
    (protocentral.decode_serial, ADS1292R),
    (BUILT_IN["binary"].records.decode, binary_record(7, 499.5)),
    (BUILT_IN["text"].records.decode, b"\r\n499.5,-8.1\r\n"),
]


def in_pieces(decode, content, size):
    records, rest = [], b""
    for at in range(0, len(content), size):
        decoded = decode(rest + content[at : at + size])
        records, rest = records + decoded.records, decoded.rest
        assert len(rest) < 600
    return records


@pytest.mark.parametrize(("decode", "record"), STREAMS)
@given(st.lists(st.binary(max_size=12), max_size=6), st.integers(1, 40))
def test_any_noise_in_any_split_gives_the_same_records(decode, record, noise, size):
    content = record.join([*noise, bytes(300)])
    assert in_pieces(decode, content, size) == decode(content).records
    assert len(decode(content).records) >= len(noise)


@pytest.mark.parametrize(("decode", "record"), STREAMS)
def test_an_endless_record_is_dropped_and_the_next_is_read(decode, record):
    assert len(in_pieces(decode, record[:2] + b"9" * 5000 + record, 100)) == 1


@pytest.mark.parametrize(
    ("frame", "board", "values"),
    [
        (ADS1292R, "ADS1292R", (-200,)),
        (ADS1292R[:-2] + b"\x0b", "ADS1292R", (-200,)),
        (protocentral_frame(struct.pack("<4hx", 100, -200, 15, 72)), "ADS1292R", (-200,)),
        (protocentral_frame(struct.pack("<2i2H", 1, 5, 255, 235)), "MAX30001", (5,)),
        (protocentral_frame(struct.pack("<3i", 1, -70_000, 3)), "MAX30001", (-70_000,)),
        (protocentral_frame(struct.pack("<2h16x", 1, 300)), "HealthyPi 4", (300,)),
        (protocentral_frame(struct.pack("<2i14x", 1, 90_000)), "HealthyPi 5", (90_000,)),
        (protocentral_frame(struct.pack("<32x4i2x", 5, 6, 7, -8), kind=3), "HealthyPi 5", (5, 6, 7, -8)),
    ],
)
def test_each_protocentral_board_is_told_by_its_length(frame, board, values):
    (decoded,) = protocentral.decode_serial(frame).records
    assert (decoded.board.name, decoded.respiration) == (board, values)


def test_protocentral_frames_that_are_stale_unknown_or_cut_are_skipped():
    stale, unknown = protocentral_frame(struct.pack("<2iB13x", 1, 2, 1)), protocentral_frame(bytes(5))
    decoded = protocentral.decode_serial(stale + unknown + ADS1292R[:9] + ADS1292R)
    assert (len(decoded.records), decoded.bad) == (1, 2)


@pytest.mark.parametrize(
    ("line", "record"),
    [
        (b"499.5", LayoutRecord((499.5,))),
        (b"499.5; -8.1", LayoutRecord((499.5,), (-8.1,))),
        (b"Freq:50000.00 RzMag: 512.3 Ohm , RzPhase: -8.1", LayoutRecord((512.3,), (-8.1,))),
        (b'{"magnitude": 5e2}', LayoutRecord((500.0,))),
        (b"1,2,3", None),
        (b"nan", None),
        (b"1e999", None),
        (b"Booting v1.2", None),
        (b"RzMag: 512.3 Ohm , RzMag: 511.0", None),
        (b"RzMag: 51512.3.3", None),
    ],
)
def test_text_lines(line, record):
    decoded = TextRecords().decode(line + b"\n")
    assert (decoded.records, decoded.bad) == (([record], 0) if record else ([], 1))


def test_binary_records_with_a_header_and_several_samples():
    records = BinaryRecords((("magnitude", "i24"), ("skip", "u8")), (("time", "u16"),), samples=2, byte_order="big")
    assert records.decode(H("0102 FFFFFE 09 000100 09")).records == [LayoutRecord((-2, 256), (), 258)]
    assert records.decode(H("0102 FFFFFE 09 000100")).bad == 1


def test_the_belts_first_command_and_its_wrapping_counter():
    assert vernier.command(vernier.INITIALISE, 0) == H(
        "58 19 FE 3F 1A A5 4A 06 49 07 48 08 47 09 46 0A 45 0B 44 0C 43 0D 42 0E 41"
    )
    assert vernier.command(vernier.STATUS, 255)[2] == 0xFF
    assert (H("1B FF 00 50C30000 00000000"), H("18 FF 01 02000000") + bytes(8)) == (vernier.SET_PERIOD, vernier.START)


@pytest.mark.parametrize(
    ("message", "force"),
    [
        (struct.pack("<BB2xBHBx4f", 0x20, 25, 6, 0b110, 2, 1, 15, 2, 15), (1, 2)),
        (struct.pack("<BB2xBIBx2f", 0x20, 19, 7, 0b011, 1, 9, 3), (3,)),
        (struct.pack("<BB2xBxBB2f", 0x20, 16, 8, 1, 2, 4, 5), (4, 5)),
        (struct.pack("<BB2xBxBBf", 0x20, 12, 10, 2, 1, 14), ()),
        (H("20 05 0000 0C"), ()),
        (H("20 05 0000 0D"), None),
    ],
)
def test_the_belts_measurements(message, force):
    assert in_pieces(vernier.split_messages, message * 2, 7) == [message] * 2
    assert vernier.decode_force(message) == force


@given(st.integers(5, 15), st.binary(max_size=40))
def test_any_bytes_from_a_belt_or_a_healthypi_give_numbers_or_a_refusal(kind, content):
    assert len(vernier.split_messages(content).rest) < 256
    with contextlib.suppress(ValueError):
        assert all(map(math.isfinite, vernier.decode_force(bytes([0x20, 0, 0, 0, kind]) + content) or ()))
    with contextlib.suppress(ValueError):
        assert 4 * len(protocentral.decode_notification(content)) == len(content)

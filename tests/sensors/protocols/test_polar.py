import contextlib
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.sensors.protocols import polar
from breathclick.sensors.protocols.polar import Operation, Stream, StreamSetting
from tests.rigs.packets import pack_bits

H = bytes.fromhex
COMPRESSED = "02 6500000000000000 81 F1FF1400F003 06 01 7B0F08"


def settings_in(reply):
    return polar.decode_settings(polar.decode_reply(H(reply)).payload)


@pytest.mark.parametrize(
    ("frame", "stamp_ns", "counts"),
    [
        ("02 EA54A2428B455208 01 45FFE4FFB503 45FFE4FFB803", 599618164814402794, [[-187, -28, 949], [-187, -28, 952]]),
        (
            "02 646C76C43CC67F07 80 D0FF6501E40F 08 02 FC07FF0C13F2",
            540368444604181604,
            [[-48, 357, 4068], [-52, 364, 4067], [-40, 383, 4053]],
        ),
        (COMPRESSED, 101, [[-15, 20, 1008], [-20, 17, 1008]]),
        (COMPRESSED + "03 02 B90E00", 101, [[-15, 20, 1008], [-20, 17, 1008], [-19, 16, 1010], [-20, 16, 1010]]),
        (
            "01 0094357700000000 00 010203 040506 FFFF7F 000000 FFFFFF 0FEFEF 000080 0FEFEF",
            2_000_000_000,
            [[197121, 394500, 8388607, 0], [-1, -1052913, -8388608, -1052913]],
        ),
        (
            "01 0094357700000000 80 2C2D00C27700D3D2FF3D88FF 0A 02 B2F0EE3411B2ECEE7411",
            2_000_000_000,
            [[11564, 30658, -11565, -30659], [11742, 30590, -11743, -30591], [11920, 30521, -11921, -30522]],
        ),
    ],
)
def test_the_published_frames(frame, stamp_ns, counts):
    decoded = polar.decode_frame(H(frame))
    assert (decoded.last_sample_ns, decoded.counts.tolist()) == (stamp_ns, counts)


def test_every_type_of_frame_comes_out_in_g():
    factor = settings_in("F0 02 02 00 00 05 01 40 DA 7F 39")[StreamSetting.FACTOR][0]
    assert factor == pytest.approx(0.000244)
    assert polar.decode_frame(H("02 646C76C43CC67F07 80 D0FF6501E40F")).values(factor)[0, 2] == pytest.approx(
        0.9926, 1e-3
    )
    assert polar.decode_frame(H(COMPRESSED)).values(1.0)[0, 2] == pytest.approx(1.008)
    assert polar.decode_frame(H("02 EA54A2428B455208 01 45FFE4FFB503")).values(factor)[0, 2] == pytest.approx(0.949)


@pytest.mark.parametrize(
    ("offer", "stream", "start"),
    [
        (
            "F0 01 02 00 00 00 04 19 00 32 00 64 00 C8 00 01 01 10 00 02 03 02 00 04 00 08 00",
            Stream.ACCELERATION,
            "02 02 00 01 C8 00 01 01 10 00 02 01 02 00",
        ),
        (
            "F0 01 02 00 00 00 01 34 00 01 01 10 00 02 01 08 00 04 01 03",
            Stream.ACCELERATION,
            "02 02 00 01 34 00 01 01 10 00 02 01 08 00 04 01 03",
        ),
        ("F0 01 01 00 00 00 01 82 00 01 01 16 00", Stream.PPG, "02 01 00 01 82 00 01 01 16 00"),
    ],
)
def test_the_start_that_follows_each_offer(offer, stream, start):
    assert polar.request(Operation.START, stream, polar.best_settings(settings_in(offer))) == H(start)


def test_a_stray_last_byte_is_no_setting_and_an_error_may_end_early():
    assert settings_in("F0 02 02 00 00 01") == {}
    assert polar.decode_reply(H("F0 02 02 0D")) == polar.ControlReply(2, 13, False, b"")


def test_a_block_that_overruns_its_frame_is_refused():
    with pytest.raises(ValueError, match="ends inside"):
        polar.decode_frame(H(COMPRESSED)[:-1])


@given(st.lists(st.tuples(*[st.integers(-32768, 32767)] * 3), min_size=2, max_size=40))
def test_any_compressed_samples_come_back(samples):
    steps = np.diff(samples, axis=0)
    width = int(np.abs(steps).max()).bit_length() + 1
    payload = pack_bits(samples[0], 16) + bytes([width, len(steps)]) + pack_bits(steps.ravel(), width)
    assert polar.decode_frame(struct.pack("<BQB", 2, 7, 0x81) + payload).counts.tolist() == list(map(list, samples))


@given(st.sampled_from([1, 2, 0xF0]), st.sampled_from([0, 1, 2, 0x80, 0x81]), st.binary(max_size=80))
def test_any_bytes_give_finite_samples_or_a_refusal(first, frame_type, payload):
    assert all(key in list(StreamSetting) for key in polar.decode_settings(payload))
    with contextlib.suppress(ValueError):
        counts = polar.decode_frame(bytes([first, *range(8), frame_type]) + payload).counts
        assert len(counts) > 0
        assert np.isfinite(counts).all()

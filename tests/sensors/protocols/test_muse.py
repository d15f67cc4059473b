import contextlib

from hypothesis import given
from hypothesis import strategies as st

from breathclick.sensors.protocols import athena, muse
from tests.rigs.packets import pack_bits

H = bytes.fromhex
PACKET = H("526D 5721C0 524906 6AF231 405899 8042FE 2C779D")
OPTICS = H("34 2FF99A00 C283A344377DB15319320A83633B37F6B0530F325A83C345372AB1031632")


def athena_packet(*blocks):
    body = b"".join(blocks)
    return bytes([9 + len(body)]) + H("2700 76B6D9899301") + body


def test_the_published_packets():
    assert muse.decode_ppg(PACKET).counter == 21101
    assert muse.decode_ppg(PACKET).values.tolist() == [5710272, 5392646, 7008817, 4216985, 8405758, 2914205]
    counts = muse.decode_eeg(PACKET).values / 0.48828125 + 2048
    assert counts.tolist() == [1394, 448, 1316, 2310, 1711, 561, 1029, 2201, 2052, 766, 711, 1949]
    assert muse.decode_battery_percent(H("014A B5B8 0740 0F7F 001B") + bytes(10)) == 90.859375


def test_the_published_commands():
    assert [muse.command(text).hex() for text in ("h", "v1", "p50")] == ["02680a", "0376310a", "047035300a"]


def test_a_piece_may_end_one_reply_and_begin_the_next():
    waiting, percent = muse.read_reply(b"", b'\x07{"bp":4' + b"9}junk")
    assert percent is None
    assert muse.read_reply(waiting, b'\x0d2,"rc":0}{"fw') == (b'{"fw', 42)


def test_athenas_published_optics_among_other_blocks():
    motion, battery = H("47 00000000") + bytes(36), H("88 00000000 00A0") + bytes(9)
    first, second = athena.decode_notification(athena_packet(motion, OPTICS) + athena_packet(battery))
    assert first.optics.tolist() == [
        [230338, 226378, 242045, 205205],
        [230154, 226230, 241910, 205045],
        [230234, 226396, 241962, 205152],
    ]
    assert (first.counter, first.whole, second.whole) == (0x27, True, True)


def test_athena_stops_at_an_unknown_tag_and_keeps_what_came_before():
    (packet,) = athena.decode_notification(athena_packet(OPTICS, H("77 00000000"), OPTICS))
    assert (len(packet.optics), packet.whole) == (3, False)


@given(st.lists(st.integers(0, 2**20 - 1), min_size=16, max_size=16))
def test_any_values_come_back(values):
    assert muse.decode_ppg(bytes(2) + pack_bits(values[:6], 24, "big")).values.tolist() == values[:6]
    (packet,) = athena.decode_notification(athena_packet(H("35 00000000") + pack_bits(values, 20)))
    assert packet.optics.tolist() == [values[:4], values[8:12]]


@given(st.sampled_from([0x11, 0x12, 0x34, 0x36, 0x88, 0x98]), st.binary(max_size=120))
def test_any_bytes_give_whole_samples_or_a_refusal(tag, content):
    assert len(muse.read_reply(b"x" * 5000, content)[0]) <= 2048
    with contextlib.suppress(ValueError):
        assert len(muse.decode_eeg(content).values) == 12
    for notification in (content, athena_packet(bytes([tag]), content)):
        with contextlib.suppress(ValueError):
            assert all(p.optics.shape[1] == p.eeg.shape[1] == 4 for p in athena.decode_notification(notification))

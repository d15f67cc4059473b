import numpy as np
import pytest

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from tests.rigs.files import BREATH, TONE, breathing, sound


@pytest.mark.parametrize(
    ("rate_hz", "container", "subtype", "error"),
    [
        (8000, "WAV", "PCM_U8", 0.01),
        (8000, "WAV", "ULAW", 0.01),
        (44_100, "WAV", "PCM_16", 1e-4),
        (192_000, "WAVEX", "PCM_32", 1e-6),
        (48_000, "RF64", "FLOAT", 1e-6),
        (96_000, "FLAC", "PCM_24", 1e-6),
        (22_050, "AIFF", "PCM_16", 1e-4),
        (16_000, "OGG", "VORBIS", 0.1),
    ],
)
def test_sound_at_any_rate_and_depth(bring, rate_hz, container, subtype, error):
    block, _ = bring(sound(TONE, rate_hz, container, subtype))
    assert (block.channels, block.rate_hz, block.times[-1]) == (("sound",), rate_hz, 7999 / rate_hz)
    assert np.abs(block.values[:, 0] - TONE).max() < error


@pytest.mark.parametrize("gains", [(1, 1), (0, 1), (1, -1), (1, 1, 0, 0, 0, 0)])
def test_one_microphone_keeps_its_level_however_the_channels_are_wired(bring, gains):
    assert np.abs(bring(sound(np.outer(TONE, gains)))[0].values[:, 0] - TONE).max() < 1e-4


def test_a_channel_can_be_chosen(bring):
    stereo = sound(np.outer(TONE, (1, 0.5)))
    assert bring(stereo, column="right")[0].values.max() == pytest.approx(0.125, abs=1e-3)
    with pytest.raises(BreathclickError, match="--column from 1, 2"):
        bring(stereo, column="3")


def test_counts_stored_as_floats_are_brought_within_one(bring):
    block, notes = bring(sound(TONE * 32768, subtype="FLOAT"))
    assert np.abs(block.values[:, 0] - TONE).max() < 1e-6
    assert "16-bit counts" in notes


def test_sound_and_tables_are_not_taken_for_each_other(bring):
    with pytest.raises(BreathclickError, match="is sound; use --sensor mic"):
        bring(sound(TONE), SensorKind.BAND)
    with pytest.raises(BreathclickError, match="is not sound"):
        bring(BREATH.encode(), SensorKind.MIC)


def test_opposite_phase_is_found_after_a_long_silence(bring):
    late = np.concatenate([np.zeros(600_000), TONE])
    assert np.abs(bring(sound(np.outer(late, (1, -1))))[0].values[:, 0] - late).max() < 1e-4


@pytest.mark.parametrize(("rate_hz", "kind"), [(10, "band"), (250, "band"), (10_000, "band"), (64, "ppg")])
@pytest.mark.parametrize("gains", [(0.5,), (0.5, -0.5), (0, 0.5)])
def test_a_belt_saved_as_sound_keeps_its_shape_and_time(bring, rate_hz, kind, gains):
    block, _ = bring(sound(np.outer(breathing(15, rate_hz)[1], gains), rate_hz), SensorKind(kind))
    assert block.channels == ({"band": "magnitude", "ppg": "ppg"}[kind],)
    assert block.rate_hz <= 250
    assert block.times[-1] == pytest.approx(15, abs=0.11)
    assert block.values[:, 0] == pytest.approx(0.5 * np.sin(2 * np.pi / 5 * block.times), abs=0.003)


def test_a_belt_is_never_averaged_with_another_signal(bring):
    (_, breath), (_, heart) = breathing(15, 100), breathing(15, 100, 70)
    content = sound(0.5 * np.column_stack([heart, breath]), 100)
    with pytest.raises(BreathclickError, match="different signal in each channel"):
        bring(content, SensorKind.BAND)
    assert bring(content, SensorKind.BAND, column="2")[0].values[:, 0] == pytest.approx(0.5 * breath, abs=1e-3)


def test_a_slow_file_with_no_sensor_named_is_sent_to_the_band(bring):
    with pytest.raises(BreathclickError, match="use --sensor band"):
        bring(sound(breathing(15, 100)[1], 100))


def test_three_axes_saved_as_sound_come_out_in_g(bring):
    block, _ = bring(sound(np.tile([0, 0.3, 0.4], (100, 1)), 50), SensorKind.ACCEL)
    assert block.values[0] == pytest.approx([0, 0.6, 0.8], abs=1e-3)

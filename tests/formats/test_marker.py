import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.core.errors import DamagedFileError, NewerFormatError
from breathclick.core.kinds import SensorKind
from breathclick.monitor.meditation.marker import parse_marker
from breathclick.monitor.meditation.stockwell import breath_features

SAMPLE = (Path(__file__).parent / "v1/marker.json").read_bytes()
NUMBERS = st.recursive(st.none() | st.floats() | st.text(max_size=3), st.lists, max_leaves=5)


def breathing_at(per_min):
    return breath_features(np.sin(2 * np.pi * per_min / 60 * np.arange(640) / 20))


def test_the_first_format_opens_whole():
    marker = parse_marker(SAMPLE, "sample")
    assert (marker.kind, marker.with_eeg, marker.breathing.accuracy) == (SensorKind.BAND, None, 1)
    assert marker.depth(breathing_at(15), None) < 0.5 < marker.depth(breathing_at(9), None)


def test_a_newer_format_is_refused():
    with pytest.raises(NewerFormatError):
        parse_marker(b'{"format": 2}', "sample")


@given(st.sampled_from(list(json.loads(SAMPLE)["breathing"])), NUMBERS)
def test_any_wrong_field_gives_a_marker_that_works_or_a_plain_message(field, value):
    stored = json.loads(SAMPLE)
    stored["breathing"][field] = value
    with suppress(DamagedFileError):
        assert 0 <= (parse_marker(json.dumps(stored).encode(), "sample").depth(breathing_at(9), None) or 0) <= 1

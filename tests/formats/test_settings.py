import dataclasses
import json
import tomllib
from pathlib import Path

from breathclick.userdata.settings import parse_settings

SAMPLE = Path(__file__).parent / "v1" / "settings.toml"


def holds(read, stored):
    return all(
        holds(read[key], value) if isinstance(value, dict) else read[key] == value for key, value in stored.items()
    )


def test_every_setting_of_format_1_is_still_read():
    stored = tomllib.loads(SAMPLE.read_text(encoding="utf-8"))
    assert stored.pop("format") == 1
    read = json.loads(json.dumps(dataclasses.asdict(parse_settings(SAMPLE.read_bytes()))))
    assert holds(read, stored)
    assert (read["profile"], read["help"]["command"]) == ("Zoë", ["ring", "the bell"])

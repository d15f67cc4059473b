import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test touches the real user's files."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("BREATHCLICK_HOME", str(folder))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path_factory.mktemp("config")))  # where start at login is kept
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", f"unix:path={folder}/none")
    monkeypatch.setenv("LANGUAGE", "en")
    return folder


@pytest.fixture(scope="session")
def corpus():
    folder = Path(os.environ.get("BREATHCLICK_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not (folder / "index.csv").is_file():
        pytest.skip("the corpus of real recordings is absent; set BREATHCLICK_DATA to its folder")
    return folder

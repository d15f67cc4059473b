import pytest

from breathclick.sensors.discovery import Search
from breathclick.ui.widgets.style import follow_system
from tests.rigs.app import App, already_set_up


@pytest.fixture(scope="session")
def qapp_args():
    return ["breathclick", "-platform", "offscreen"]


@pytest.fixture(scope="session")
def dressed(qapp):
    qapp.setQuitOnLastWindowClosed(False)
    follow_system(qapp)
    return qapp


@pytest.fixture
def app(dressed):
    """Set up already, with the simulated person on a band and the mapping for slides."""
    already_set_up()
    with App() as app:
        yield app


@pytest.fixture
def new_app(dressed):
    """As it starts for the first time."""
    with App() as app:
        yield app


@pytest.fixture(autouse=True)
def sensors_in_reach(monkeypatch):
    """What a search finds. No test looks for this machine's own devices."""
    found = {"devices": (), "problems": ()}
    monkeypatch.setattr("breathclick.ui.panels.sensor_choice.find_devices", lambda scan_s=4: Search(**found))
    return found

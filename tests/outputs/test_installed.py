import sys

import pytest

from breathclick.control.actions import Launch
from breathclick.outputs.installed import installed_programs
from breathclick.outputs.performer import Performer
from breathclick.outputs.programs import NOT_LAUNCHED
from tests.rigs.xserver import wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs desktop entries")


@pytest.fixture
def entry(tmp_path, monkeypatch):
    for name in ("XDG_DATA_HOME", "XDG_DATA_DIRS"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "applications").mkdir()

    def write(name, lines):
        (tmp_path / "applications" / f"{name}.desktop").write_text(
            f"[Desktop Entry]\nType=Application\nName={name}\n{lines}"
        )

    return write


def test_only_what_the_systems_menu_shows_is_listed_and_a_broken_entry_spoils_no_other(entry):
    entry("Mail", 'Exec=mail --to "a b" %U 50%%')
    for number, lines in enumerate(
        ["NoDisplay=true", "Terminal=true", "OnlyShowIn=Other;", "TryExec=/gone", "rubbish"]
    ):
        entry(f"Hidden {number}", f"Exec=x\n{lines}")
    entry("Unclosed", 'Exec="x')
    assert installed_programs() == {"Mail": ("mail", "--to", "a b", "50%")}


def test_a_program_is_started_by_name_with_no_shell(entry, tmp_path):
    entry("Notes", f'Exec=touch "{tmp_path}/$HOST;x"')
    Performer(None).perform(Launch("notes"))
    assert wait_for((tmp_path / "$HOST;x").exists)


@pytest.mark.parametrize("name", ["Fails", "Missing", "Removed"])
def test_one_that_does_not_start_is_reported_without_its_name(entry, name):
    entry("Fails", "Exec=false")
    entry("Missing", "Exec=/gone")
    (performer := Performer(None)).perform(Launch(name))
    assert wait_for(performer.poll) == [NOT_LAUNCHED]

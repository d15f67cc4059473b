"""What only Windows, or Wine, can show."""

import sys
import threading

import pytest

from breathclick.core.errors import BreathclickError, SaveError
from breathclick.core.storage import write_atomically
from breathclick.outputs.audio.speech import check_voice
from tests.rigs.native_desktop import ON_WINE

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows or Wine")


def test_saving_waits_for_a_program_that_has_the_file_open_for_a_moment(tmp_path):
    (path := tmp_path / "settings.toml").write_text("old")
    threading.Timer(0.3, path.open().close).start()
    write_atomically(path, b"new")
    assert path.read_text() == "new"


def test_a_file_that_stays_open_elsewhere_is_named_as_that_and_kept(tmp_path):
    (path := tmp_path / "settings.toml").write_text("old")
    with path.open(), pytest.raises(SaveError, match="another program has it open"):
        write_atomically(path, b"new")
    assert ([one.name for one in tmp_path.iterdir()], path.read_text()) == (["settings.toml"], "old")


def test_the_voice_is_said_to_work_only_if_it_loads():
    if ON_WINE:  # it has none
        with pytest.raises(BreathclickError, match="no voice"):
            check_voice()
    else:
        assert check_voice()


def test_open_windows_are_listed_and_the_focus_is_known(bench):
    from breathclick.inspection.win32_windows import Win32Windows

    windows = Win32Windows()
    (receiver,) = (window for window in windows.all() if window.title == "receiver")
    windows.bring_forward(receiver.handle)
    assert (windows.focused(), receiver.program.lower()) == (receiver, "python.exe")


def test_the_start_menus_shortcuts_are_the_installed_programs(tmp_path, monkeypatch):
    from breathclick.outputs.installed import installed_programs

    monkeypatch.setenv("APPDATA", str(tmp_path))
    (folder := tmp_path / "Microsoft/Windows/Start Menu/Programs/Office").mkdir(parents=True)
    for name in ("Letters", "Uninstall Letters"):
        (folder / f"{name}.lnk").touch()
    assert [name for name in installed_programs() if "Letters" in name] == ["Letters"]

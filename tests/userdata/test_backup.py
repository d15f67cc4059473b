import contextlib
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from breathclick.control.learnt import Learnt, save_learnt
from breathclick.control.settings import HelpSettings
from breathclick.core.errors import BreathclickError, NewerFormatError
from breathclick.core.kinds import SensorKind
from breathclick.gestures.profile.loading import profile_path, save_profile
from breathclick.gestures.profile.profile import Profile
from breathclick.userdata import backup as backups
from breathclick.userdata.backup import export_archive, import_archive, parse_archive, read_archive
from breathclick.userdata.settings import Settings, save_settings, settings_as_toml

MANIFEST = {"breathclick.json": '{"format": 1}'}
MAPPING = '# Ann likes this one\n[gestures]\nsingle = { key = "a" }\n'


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", compression) as file:
        for name, text in files.items():
            file.writestr(zipfile.ZipInfo(name), text, compression)
    return content.getvalue()


def files_in(folder):
    found = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def test_everything_moves_to_another_machine_except_logs(home, tmp_path, monkeypatch):
    save_settings(Settings(profile="Ann Müller"))
    save_profile(profile_path("Ann Müller"), Profile(SensorKind.BAND))
    save_learnt(home / "learnt.json", Learnt({"hello": 2}))
    for name in ("mappings/mine.toml", "logs/breathclick.log"):
        (home / name).parent.mkdir()
        (home / name).write_text(MAPPING)
    export_archive(tmp_path / "all.zip")

    monkeypatch.setenv("BREATHCLICK_HOME", str(tmp_path / "new"))
    found = read_archive(tmp_path / "all.zip")
    assert found.summary == "It holds settings, learnt words, 1 profile, 1 mapping."
    assert import_archive(found, ()) is None
    assert files_in(tmp_path / "new") == {name: kept for name, kept in files_in(home).items() if "log" not in name}


def test_what_an_import_replaces_can_be_imported_back(home):
    (home / "mappings").mkdir()
    (home / "mappings/mine.toml").write_text(MAPPING)
    theirs = parse_archive(zipped(MANIFEST | {"mappings/mine.toml": MAPPING.replace('"a"', '"b"')}), "a.zip")
    backup = import_archive(theirs, ())
    assert '"b"' in (home / "mappings/mine.toml").read_text()
    import_archive(read_archive(backup), ())
    assert (home / "mappings/mine.toml").read_text() == MAPPING


def test_programs_are_shown_first_and_nothing_is_written_without_approval(home):
    calls = HelpSettings(command=("ring", "the bell"), webhook_url="http://localhost/help")
    files = {
        "settings.toml": settings_as_toml(Settings(help=calls)),
        "mappings/mine.toml": '[gestures]\nsingle = { run = ["lights", "on"] }',
        "mappings/menus/main.toml": '[pages.main]\nitems = [{ label = "TV", run = ["tv"] }]',
    }
    found = parse_archive(zipped(MANIFEST | files), "a.zip")
    shown = [program.partition(": ")[2] for program in found.programs]
    assert shown == ["ring 'the bell'", "http://localhost/help", "lights on", "tv"]
    with pytest.raises(BreathclickError, match="not been approved"):
        import_archive(found, found.programs[1:])
    assert not files_in(home)
    import_archive(found, found.programs)
    assert files_in(home).keys() == files.keys()


@pytest.mark.parametrize("name", ["../a.toml", "mappings/../../a.toml", "mappings\\..\\..\\a.toml", "/a.toml", "C:a"])
def test_an_archive_that_points_outside_the_folder_is_refused(name):
    with pytest.raises(BreathclickError, match="outside"):
        parse_archive(zipped(MANIFEST | {name: MAPPING}), "a.zip")


def test_only_known_and_readable_files_are_taken_from_an_archive_that_was_packed_again():
    strays = ["running/lock", "held.json", "mappings/._mine.toml", "mappings/nul.toml", "mappings/deeper/mine.toml"]
    files = MANIFEST | dict.fromkeys([*strays, "mappings/mine.toml"], MAPPING) | {"profiles/ann.profile": "junk"}
    found = parse_archive(zipped({f"export/{name}": text for name, text in files.items()}), "a.zip")
    assert list(found.files) == ["mappings/mine.toml"]
    assert "profiles/ann.profile cannot be read" in found.summary


@pytest.mark.parametrize(("limit", "value"), [("MAX_BYTES", 5000), ("MAX_FILE_BYTES", 999), ("MAX_FILES", 9)])
def test_an_archive_past_a_limit_is_refused(limit, value, monkeypatch):
    monkeypatch.setattr(backups, limit, value)
    with pytest.raises(BreathclickError, match="more than the limit"):
        parse_archive(zipped(MANIFEST | {f"mappings/{n}.toml": " " * 1000 for n in range(10)}), "a.zip")


@pytest.mark.parametrize("files", [{"breathclick.json": '{"format": 2}'}, MANIFEST | {"settings.toml": "format = 2"}])
def test_a_newer_archive_is_refused(files):
    with pytest.raises(NewerFormatError):
        parse_archive(zipped(files), "a.zip")


def test_an_import_leaves_a_newer_file_alone(home):
    (home / "settings.toml").write_text("format = 2")
    with pytest.raises(NewerFormatError):
        import_archive(parse_archive(zipped(MANIFEST | {"settings.toml": "format = 1"}), "a.zip"), ())
    assert files_in(home) == {"settings.toml": b"format = 2"}


@pytest.mark.parametrize("content", [b"", zipped({"photo.jpg": ""}), zipped(MANIFEST, zipfile.ZIP_BZIP2)], ids=len)
def test_another_kind_of_file_is_refused(content):
    with pytest.raises(BreathclickError, match="not exported by breathclick"):
        parse_archive(content, "a.zip")


GOOD = zipped(MANIFEST | {"mappings/mine.toml": MAPPING})


@given(st.integers(0, len(GOOD)), st.binary(min_size=1, max_size=6))
def test_damage_is_refused_or_changes_nothing(at, junk):
    with contextlib.suppress(BreathclickError):
        found = parse_archive(GOOD[:at] + junk + GOOD[at + len(junk) :], "a.zip")
        assert set(found.files.values()) <= {MAPPING.encode()}

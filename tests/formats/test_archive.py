from pathlib import Path

from breathclick.gestures.profile.loading import read_profile
from breathclick.userdata.backup import import_archive, read_archive
from breathclick.userdata.settings import load_settings


def test_an_export_of_format_1_is_imported_whole():
    archive = read_archive(Path(__file__).parent / "v1" / "export.zip")
    assert archive.summary == "It holds settings, learnt words, 1 profile, 1 mapping, 1 menu, 1 sitting."
    import_archive(archive, archive.programs)
    assert read_profile(load_settings().value.profile).value.kind == "accel"

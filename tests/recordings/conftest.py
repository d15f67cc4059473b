import pytest

from breathclick.recordings.reader import open_recording


@pytest.fixture(scope="module")
def bring(tmp_path_factory):
    """Reads some content as a file, and gives its samples and its notes."""
    path = tmp_path_factory.mktemp("brought") / "no-ending"

    def bring(content, kind=None, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        recording = open_recording(path, kind, **options)
        block = recording.read()
        assert list(path.parent.iterdir()) == [path]
        return block, " ".join(recording.notes)

    return bring

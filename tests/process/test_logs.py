import logging

import pytest

from breathclick.engine.notices import Notices
from breathclick.process import logs


@pytest.fixture
def reports():
    told = []
    handler = logs.start_logging(told.append)
    yield told
    logging.getLogger("breathclick").removeHandler(handler)
    handler.close()


def test_logs_rotate(reports):
    for _ in range(70):
        logs.log.info("x" * 100_000)
    sizes = [path.stat().st_size for path in logs.log_path().parent.iterdir()]
    assert len(sizes) == logs.OLDER_LOGS + 1
    assert max(sizes) <= logs.MAX_BYTES


def test_neither_a_fault_nor_a_quoted_mapping_puts_typed_text_in_the_log(reports):
    notices, secret = Notices(), "hunter" + "2"
    with notices.contained("Typing"):
        raise KeyError(secret)
    notices.post(f'mine.toml, line 2: a bracket is missing.\n    single = {{ text = "{secret}"')
    written = logs.log_path().read_text()
    assert "KeyError" in written
    assert "line 2: a bracket is missing" in written
    assert secret not in written


def test_a_log_that_cannot_be_written_is_reported_once(reports, home):
    (home / "logs").write_text("a file in the folder's place")
    logs.log.info("one")
    logs.log.info("two")
    assert len(reports) == 1
    assert "could not be saved" in reports[0]

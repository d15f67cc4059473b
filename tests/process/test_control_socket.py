import contextlib
import socket
import stat
import sys
from pathlib import Path

import pytest

from breathclick.process.control_socket import ControlSocket, NotRunningError, Request, ask
from breathclick.process.instance import AlreadyRunningError, is_running, only_instance, socket_addresses

unix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows has a named pipe instead")


@contextlib.contextmanager
def driver():
    with only_instance(), contextlib.closing(ControlSocket(lambda request: {"heard": request})):
        yield


def socket_in_use():
    return next(path for path in map(Path, socket_addresses()) if path.exists())


def test_there_is_only_one_instance_at_a_time():
    assert not is_running()
    with only_instance():
        assert is_running()
        with pytest.raises(AlreadyRunningError, match="breathclick stop"), only_instance():
            pass
    with only_instance():
        assert is_running()


def test_asking_with_nothing_running_says_how_to_start_and_leaves_no_file(home):
    with pytest.raises(NotRunningError, match="start it with"):
        ask(Request.STATUS)
    assert not list(home.iterdir())


@unix_only
def test_only_this_user_can_open_the_socket(home):
    (home / "running").mkdir(mode=0o777)
    with driver():
        assert ask(Request.PAUSE) == {"heard": "pause"}
        path = socket_in_use()
        assert stat.S_IMODE(path.stat().st_mode) == 0o600
        assert stat.S_IMODE(path.parent.stat().st_mode) == 0o700


@pytest.mark.parametrize("trouble", ["long", "unwritable"])
def test_the_socket_works_where_the_users_folder_cannot_hold_it(trouble, tmp_path, monkeypatch):
    (tmp_path / "unwritable").write_text("a file, so that not even root can write below it")
    monkeypatch.setenv("BREATHCLICK_HOME", str(tmp_path / trouble / ("x" * 120 if trouble == "long" else "x")))
    with driver():
        assert ask(Request.STATUS) == {"heard": "status"}
        with pytest.raises(AlreadyRunningError), only_instance():
            pass


@unix_only
@pytest.mark.parametrize("nonsense", [b"", b"status\n", b"\0\0\0\4jump", b"\0\0\0\2\xff\xfe", b"\x7f\xff\xff\xff"])
def test_nonsense_on_the_socket_does_no_harm(nonsense):
    with driver():
        with socket.socket(socket.AF_UNIX) as client:
            client.connect(str(socket_in_use()))
            client.sendall(nonsense)
        assert ask(Request.STATUS) == {"heard": "status"}

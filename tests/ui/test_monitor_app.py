import sys

from tests.rigs.xserver import XServer, wait_for


def test_the_monitor_command_opens_its_window_and_ends_when_that_is_closed(tmp_path):
    with XServer(tmp_path) as x:
        monitor = x.start(sys.executable, "-m", "breathclick", "monitor", "--window", "--source", "sim")
        x.focus("Monitor - breathclick")
        wait_for(lambda: x.run("xdotool", "key", "ctrl+w") or monitor.poll() is not None, "the command to end")
        assert monitor.returncode == 0

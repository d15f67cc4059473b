import subprocess
import sys

import pytest

from breathclick.cli.app import MODULE_OF_COMMAND, main


def test_help_lists_every_command(capsys):
    with pytest.raises(SystemExit) as ending:
        main(["--help"])
    said = capsys.readouterr().out.split()
    assert ending.value.code == 0
    assert [command for command in MODULE_OF_COMMAND if command not in said] == []


def test_the_supervisor_and_the_remote_commands_load_no_heavy_library():
    script = "import sys, breathclick.cli.commands.run, breathclick.cli.commands.remote; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "onnxruntime", "PySide6", "bleak"} & set(loaded)

"""The entry point. It loads only the module of the command asked for, because start-up time counts."""

import os
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, NoReturn

from breathclick.core.errors import BreathclickError
from breathclick.core.program import INSPECTOR_FLAG, PLAYER_FLAG, RELEASE_FLAG, WORKER_FLAG
from breathclick.process.supervisor import USER_MISTAKE

if TYPE_CHECKING:
    import typer

MODULE_OF_COMMAND = {
    "demo": "demo",
    "run": "run",
    "calibrate": "calibrate",
    "detect": "detect",
    "rate": "rate",
    "mapping": "mapping",
    "devices": "devices",
    "record": "record",
    "doctor": "doctor",
    "monitor": "monitor",
    "report": "report",
    "sittings": "sittings",
    "status": "remote",
    "pause": "remote",
    "resume": "remote",
    "stop": "remote",
    "acknowledge": "remote",
}


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console in a legacy code page must not choke on a name
            stream.reconfigure(errors="backslashreplace")
    try:
        _dispatch(arguments)
    except BreathclickError as mistake:
        print(mistake, file=sys.stderr)
        sys.exit(USER_MISTAKE)
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(0)


def _dispatch(arguments: list[str]) -> None:
    if not arguments:
        from breathclick.cli.launch import launch_app

        sys.exit(launch_app())
    if arguments[0] == PLAYER_FLAG:
        from breathclick.outputs.audio.player import serve_sounds

        serve_sounds()
    elif arguments[0] == INSPECTOR_FLAG:
        from breathclick.inspection.server import serve_inquiries

        serve_inquiries()
    elif arguments[0] in (WORKER_FLAG, RELEASE_FLAG):
        from breathclick.process.release_keys import release_predecessors_keys

        release_predecessors_keys()
        if arguments[0] == WORKER_FLAG:
            from breathclick.cli.worker import run_worker

            run_worker(arguments[1])
    else:
        module = MODULE_OF_COMMAND.get(arguments[0])
        modules = [module] if module else dict.fromkeys(MODULE_OF_COMMAND.values())
        command_line(modules)(arguments, prog_name="breathclick")


def command_line(modules: Iterable[str]) -> "typer.Typer":
    """The commands of the named modules of `commands/`, under one root."""
    import typer

    root = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

    @root.callback(invoke_without_command=True)
    def breathclick(version: bool = typer.Option(False, "--version", help="Show the version.")) -> None:
        """Run a PC by breathing. With no command, the tray application starts."""
        if version:
            from importlib.metadata import version as version_of

            print(f"breathclick {version_of('breathclick')}")
            raise typer.Exit

    for module in modules:
        root.add_typer(import_module(f"breathclick.cli.commands.{module}").app)
    return root

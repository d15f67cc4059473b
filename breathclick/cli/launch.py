"""Starts the worker under its supervisor, for the app and for `run`."""

import contextlib
import dataclasses
import json
import os
import subprocess

from breathclick.core.errors import BreathclickError
from breathclick.core.program import RELEASE_FLAG, WORKER_FLAG, this_program
from breathclick.process.heartbeat import RESTART_VARIABLE
from breathclick.process.instance import AlreadyRunningError, only_instance
from breathclick.process.options import Options
from breathclick.process.supervisor import NEVER_STARTED, Supervisor, on_request_to_end


def launch_app() -> int:
    """There may be no terminal, so whatever keeps the app from starting is also shown by the system."""
    try:
        try:
            return supervise(Options(windows=True))
        except AlreadyRunningError:
            from breathclick.process.control_socket import Request, ask

            if ask(Request.SHOW)["windows"]:
                return 0
            raise BreathclickError(
                "breathclick is already running without windows; end it with `breathclick stop`, then start it again."
            ) from None
    except BreathclickError as error:
        from breathclick.outputs.notifications import notify

        notify(str(error), urgent=True).join(3)
        raise


def supervise(options: Options) -> int:
    """The exit code, once the worker has ended for good."""
    with only_instance():
        command = [*this_program(), WORKER_FLAG, json.dumps(dataclasses.asdict(options))]
        supervisor = Supervisor(command) if options.dry_run else Supervisor(command, release=_release_keys)
        on_request_to_end(supervisor.stop)
        code = supervisor.run()
    if code == NEVER_STARTED:
        raise BreathclickError("breathclick fails each time that it starts; run `breathclick doctor` to see why.")
    return code


def _release_keys(restart_line: str) -> None:
    with contextlib.suppress(OSError, subprocess.TimeoutExpired):
        environment = {**os.environ, RESTART_VARIABLE: restart_line}
        subprocess.run([*this_program(), RELEASE_FLAG], env=environment, timeout=20, check=False)

"""Lets go of what a killed worker held. It loads nothing heavy, because a key that is down repeats meanwhile."""

import contextlib
import os
from pathlib import Path

from breathclick.core.errors import BreathclickError
from breathclick.core.folders import user_folder
from breathclick.outputs.desktops.choice import on_wayland, open_desktop
from breathclick.outputs.ledger import release_left_over
from breathclick.process.heartbeat import RESTART_VARIABLE
from breathclick.process.restart_state import RestartState


def ledger_path() -> Path:
    return user_folder() / "held.json"


def release_predecessors_keys() -> None:
    """The ledger's file may be missing on a full disk, so the supervisor's word counts too."""
    restart = RestartState.from_line(os.environ.get(RESTART_VARIABLE, ""))
    if restart and not on_wayland():  # there the compositor has let everything up
        with contextlib.suppress(BreathclickError):  # with no desktop, nothing is down
            release_left_over(ledger_path(), open_desktop, also=restart.held)

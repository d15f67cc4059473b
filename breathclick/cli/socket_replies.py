"""Answers the requests that come over the control socket."""

import contextlib
import os

from breathclick.control.mode import Mode
from breathclick.core.errors import BreathclickError
from breathclick.engine.commands import Command, Order, Place, Show
from breathclick.engine.engine import Engine
from breathclick.process.control_socket import Reply, Request

_WAIT_S = 10.0
_COMMANDS: dict[Request, Command] = {
    Request.PAUSE: Order.PAUSE,
    Request.RESUME: Order.RESUME,
    Request.STOP: Order.QUIT,
    Request.ACKNOWLEDGE: Order.ACKNOWLEDGE_HELP,
    Request.SHOW: Show(Place.MAIN),
}


def answer(request: Request, engine: Engine, windows: bool) -> Reply:
    """Every reply is the status, once the request has been carried out."""
    if request in _COMMANDS:
        with contextlib.suppress(BreathclickError):  # the status shows what came of it
            engine.send(_COMMANDS[request]).result(_WAIT_S)
    state = engine.state
    # A program that has paused breathclick reads that back, even while a sitting is in force over the pause.
    mode = Mode.PAUSED if state.paused and state.control.mode is Mode.SITTING else state.control.mode
    return {
        "state": state.status.value,
        "mode": mode.value,
        "advice": state.advice,
        "source": state.sensor.source,
        "sensor": state.sensor.kind,
        "battery_percent": state.sensor.battery_percent,
        "bad_packets": state.sensor.bad_packets,
        "profile": state.profile.name,
        "calibrated": state.profile.calibrated,
        "mapping": state.mapping,
        "warnings": state.control.warnings,
        "held": state.control.held,
        "help": state.control.help and state.control.help.stage.value,
        "time": round(state.now, 2),
        "windows": windows,
        "pid": os.getpid(),
    }

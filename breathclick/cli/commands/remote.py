"""`status`, `pause`, `resume`, `stop` and `acknowledge`: speaking to the running driver."""

import json
import time
from typing import Annotated

import typer

from breathclick.core.errors import BreathclickError
from breathclick.process.control_socket import REPLY_WAIT_S, NotRunningError, Reply, Request, ask
from breathclick.process.instance import is_running

app = typer.Typer()


@app.command()
def status(as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False) -> None:
    """Show what the running driver is doing."""
    try:
        reply = ask(Request.STATUS)
    except NotRunningError:
        if as_json:
            print(json.dumps({"state": "not running"}))
        raise
    print(json.dumps(reply) if as_json else _in_words(reply))


@app.command()
def pause() -> None:
    """Pause the running driver. Held keys are released, and breath can still resume or call for help."""
    reply = ask(Request.PAUSE)
    print("Paused." if reply["mode"] == "paused" else _in_words(reply))


@app.command()
def resume() -> None:
    """Resume the running driver."""
    reply = ask(Request.RESUME)
    print("Listening." if reply["state"] == "listening" else _in_words(reply))


@app.command()
def stop() -> None:
    """End the running driver. Breath cannot start it again."""
    ask(Request.STOP)
    deadline = time.monotonic() + REPLY_WAIT_S
    while is_running():  # so that the next command can start another
        if time.monotonic() > deadline:
            raise BreathclickError("breathclick has not stopped yet; wait a moment, or end it in the task manager.")
        time.sleep(0.05)
    print("Stopped.")


@app.command()
def acknowledge() -> None:
    """Answer a call for help, which stops the alarm."""
    calling = ask(Request.STATUS)["help"]
    ask(Request.ACKNOWLEDGE)
    print("The call for help is acknowledged." if calling else "There is no call for help.")


def _in_words(reply: Reply) -> str:
    mode = "" if reply["mode"] in ("listening", reply["state"]) else f", and {reply['mode']}"
    sensor = f"{reply['source']} ({reply['sensor']})" if reply["sensor"] else reply["source"]
    rows = {
        "State": f"{reply['state']}{mode}",
        "Advice": reply["advice"] if reply["state"] in ("poor signal", "no sensor") else "",
        "Help": reply["help"],
        "Sensor": sensor,
        "Battery": "" if reply["battery_percent"] is None else f"{reply['battery_percent']}%",
        "Profile": reply["profile"] + ("" if reply["calibrated"] else " (not calibrated)"),
        "Mapping": reply["mapping"],
        "Holding": ", ".join(reply["held"]),
        "Warning": " ".join(reply["warnings"]),
    }
    return "\n".join(f"{name + ':':9}{text}" for name, text in rows.items() if text)

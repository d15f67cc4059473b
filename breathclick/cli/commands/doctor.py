"""`doctor`: explains what stands in the way."""

import dataclasses
import json
import shutil
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from breathclick.cli.commands.options import JsonOption
from breathclick.core.errors import BreathclickError

if TYPE_CHECKING:
    from breathclick.doctor import Finding

app = typer.Typer()


@app.command()
def doctor(
    source: Annotated[str | None, typer.Option(help="Check for this source instead of the app's.")] = None,
    profile: Annotated[str | None, typer.Option(help="Check this profile instead of the app's.")] = None,
    mapping: Annotated[str | None, typer.Option(help="Check this mapping instead of the app's.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Check display, permissions, audio, Bluetooth, profile and mapping, and give the fix for each."""
    blocking = []
    for finding in _findings(source, profile, mapping):
        print(json.dumps(dataclasses.asdict(finding)) if as_json else _in_words(finding), flush=True)
        blocking += [finding.topic] if finding.blocks else []
    if blocking:
        raise BreathclickError(f"breathclick cannot work yet; mend what is marked FIX ({', '.join(blocking)}).")


def _findings(source: str | None, profile: str | None, mapping: str | None) -> "Iterator[Finding]":
    from breathclick.doctor import Finding, check_everything
    from breathclick.ui.probe import qt_obstacle

    for finding in check_everything(source, profile, mapping):
        yield finding
        if finding.topic == "Display":
            obstacle = qt_obstacle()
            yield Finding("Windows", not obstacle, obstacle or "They can open.")


def _in_words(finding: "Finding") -> str:
    lead = f"{'ok' if finding.ok else 'FIX' if finding.blocks else 'note':5}{finding.topic:14}"
    width = max(shutil.get_terminal_size((1000, 0)).columns - len(lead), 30)
    lines = (
        part
        for line in finding.text.splitlines()
        for part in textwrap.wrap(line, width, break_long_words=False, break_on_hyphens=False)
    )
    return lead + f"\n{' ' * len(lead)}".join(lines)

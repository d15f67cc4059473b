"""Options that several commands share, so that each is spelled and explained once."""

from typing import Annotated

import typer

from breathclick.core.kinds import SensorKind

SensorOption = Annotated[
    SensorKind | None,
    typer.Option("--sensor", case_sensitive=False, help="The kind of sensor, where it cannot be told otherwise."),
]
ColumnOption = Annotated[
    str | None, typer.Option("--column", metavar="NAME", help="The signal's column or channel, if it is ambiguous.")
]
RateOption = Annotated[
    float | None, typer.Option("--rate", metavar="HZ", help="Samples a second, for a table with no time column.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]

"""How one run of the engine differs from the settings."""

from dataclasses import dataclass

from breathclick.core.kinds import SensorKind


@dataclass(frozen=True)
class Options:
    """What is left at None comes from the settings. What is given here is never saved to them."""

    source: str | None = None
    sensor: SensorKind | None = None
    profile: str | None = None
    mapping: str | None = None
    speed: float = 1.0  # of a file or the simulated person
    column: str | None = None
    rate_hz: float | None = None
    layout: str | None = None
    dry_run: bool = False  # print the actions, and touch nothing
    windows: bool = False  # this is the app: it starts whatever is wrong, keeps its choices and outlives a file
    tray: bool = True

"""`breathclick sittings`: lists a person's sittings, and learns from them."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from breathclick.cli.terminal.progress import progress_bar
from breathclick.core.errors import BreathclickError

if TYPE_CHECKING:
    from breathclick.monitor.sittings.store import PastSitting, SittingStore

app = typer.Typer()
sittings = typer.Typer(no_args_is_help=True, help="List sittings, and learn the mindfulness estimators from them.")
app.add_typer(sittings, name="sittings")

PersonOption = Annotated[
    str | None, typer.Option("--profile", metavar="NAME", help="Whose sittings. By default, whoever sat last.")
]


@sittings.command("list")
def list_sittings(person: PersonOption = None) -> None:
    """List the latest sittings, by the names that `report` takes."""
    from breathclick.monitor.sittings.summary import clock, summarise

    for path, record in _read(person)[1].records.items():
        summary = summarise(record.readings)
        rate = f"{summary.figures.mean_rate:4.1f} a minute" if summary.figures else "no figures"
        print(f"{path.stem}  {record.about.practice:<10}  {clock(summary.duration_s):>7}  {rate}")


@sittings.command()
def marker(person: PersonOption = None) -> None:
    """Learn the meditation marker from the latest listening and meditating sittings."""
    from breathclick.monitor.meditation.marker import save_marker
    from breathclick.monitor.meditation.marker_fitting import learn_marker

    history, past = _read(person)
    learnt = learn_marker(list(past.records.values()))
    save_marker(history.marker_path, learnt)
    print(learnt.describe())


@sittings.command()
def skills(
    person: PersonOption = None,
    train: Annotated[bool, typer.Option("--train", help="First train the network; needs the train extra.")] = False,
) -> None:
    """Estimate the latest sitting's mindfulness skills, or say what that still needs."""
    from breathclick.core.storage import save
    from breathclick.monitor.meditation.skills_network import parse_skills_network
    from breathclick.monitor.reports.review import estimate_skills

    history, past = _read(person)
    *earlier, latest = past.records.values()
    if train:
        try:
            from breathclick.monitor.meditation.skills_training import train_skills_network
        except ImportError as error:
            raise BreathclickError(
                'Training needs torch and onnx; in breathclick\'s folder, run: pip install ".[train]"'
            ) from error
        with progress_bar("Training") as show_progress:
            content = train_skills_network([*earlier, latest], show_progress)
        print(parse_skills_network(content, "The network").describe(), file=sys.stderr)
        save(history.skills_path, content)
    estimates, notice = estimate_skills(history, earlier, latest)
    if notice:
        print(notice, file=sys.stderr)
    for estimate in estimates:
        print(f"{estimate.skill.heading}: {estimate.words}")


def _read(person: str | None) -> tuple["SittingStore", "PastSitting"]:
    from breathclick.monitor.sittings.store import SittingStore

    history = SittingStore.of(person) if person else SittingStore.latest()
    past = history.read()
    for notice in past.notices:
        print(notice, file=sys.stderr)
    if not past.records:
        raise BreathclickError("There is no sitting yet; begin one in the monitor.")
    return history, past

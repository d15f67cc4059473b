"""`breathclick report`: an HTML page and a CSV table for a sitting or a recording."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from breathclick.cli.commands.options import ColumnOption, RateOption, SensorOption
from breathclick.cli.commands.rate import chosen_profile, readings_of
from breathclick.core.errors import BreathclickError
from breathclick.core.storage import write_atomically

app = typer.Typer()


@app.command()
def report(
    what: Annotated[
        str | None,
        typer.Argument(metavar="[SITTING|FILE]", help="A sitting's name, or a file. By default, the latest sitting."),
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="PAGE", help="The HTML page.")] = None,
    table_path: Annotated[Path | None, typer.Option("--csv", metavar="TABLE", help="The CSV table.")] = None,
    note: Annotated[str | None, typer.Option(help="Words to show in the report.")] = None,
    sensor: SensorOption = None,
    profile: Annotated[
        str | None, typer.Option(metavar="NAME", help="Whose sittings; for a recording, whose gestures to leave out.")
    ] = None,
    column: ColumnOption = None,
    rate_hz: RateOption = None,
) -> None:
    """Chart a sitting or a recording. Without --output or --csv, both are written to the current folder."""
    from breathclick.monitor.reports.page import report_page
    from breathclick.monitor.reports.review import review_recording, review_sitting
    from breathclick.monitor.reports.table import ReportTable, sitting_table
    from breathclick.monitor.sittings.sitting_file import SUFFIX
    from breathclick.monitor.sittings.store import SittingStore
    from breathclick.monitor.sittings.summary import summarise
    from breathclick.recordings.reader import open_recording

    source = _find(what, profile)
    output, table_path = _destinations(source, output, table_path)
    if source.suffix == SUFFIX:
        review, record = review_sitting(source)
        if note is not None:
            review, record = replace(review, note=note), replace(record, about=replace(record.about, note=note))
        table = sitting_table(SittingStore(source.parent).person, record)
    else:
        fitted, rows = chosen_profile(profile, sensor), ReportTable(source.name, note or "")
        recording = open_recording(source, fitted.kind if fitted else sensor, column=column, rate_hz=rate_hz)
        review = review_recording(source.name, summarise(map(rows.add, readings_of(recording, fitted))), note or "")
        table = rows.content()
    for notice in (*review.notices, review.words):
        print(notice, file=sys.stderr)
    for path, content in ((output, report_page(review)), (table_path, table)):
        if path:
            write_atomically(path, content)
            print(path)


def _find(what: str | None, person: str | None) -> Path:
    from breathclick.monitor.sittings.store import SittingStore

    sittings = (SittingStore.of(person) if person else SittingStore.latest()).paths()
    if what is None and not sittings:
        raise BreathclickError("There is no sitting yet; begin one in the monitor, or name a recording to chart.")
    return sittings[-1] if what is None else next((path for path in sittings if path.stem == what), Path(what))


def _destinations(source: Path, page: Path | None, table: Path | None) -> tuple[Path | None, Path | None]:
    if page is None and table is None:
        stem = Path(source.name.removesuffix(".gz")).stem
        return Path(f"{stem}.report.html"), Path(f"{stem}.report.csv")
    if page and not table and page.suffix.lower() == ".csv":
        page, table = None, page
    paths = [path.resolve() for path in (source, page, table) if path]
    if len(set(paths)) < len(paths):
        raise BreathclickError("The report would overwrite a file that it needs; give --output and --csv other names.")
    return page, table

"""Everything that is said about a sitting afterwards, for the window and for the report page alike."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from breathclick.core.errors import BreathclickError
from breathclick.monitor.commands import Skill
from breathclick.monitor.meditation.skills import Estimate, light_estimates
from breathclick.monitor.meditation.skills_network import load_skills_network
from breathclick.monitor.reports.charts import Chart, summary_chart
from breathclick.monitor.reports.trend import Trend, trend_of
from breathclick.monitor.sittings.record import SittingHeader, SittingRecord
from breathclick.monitor.sittings.sitting_file import load_sitting
from breathclick.monitor.sittings.store import UNNAMED, SittingStore
from breathclick.monitor.sittings.summary import Summary, Tile, clock, summarise, tiles

DISCLAIMER = "breathclick is no medical device. These figures are for reflection, and diagnose nothing."


@dataclass(frozen=True)
class SkillReview:
    heading: str
    rating: str  # such as "2 → 4"
    estimate: str


@dataclass(frozen=True)
class Review:
    title: str
    details: str
    note: str
    words: str
    tiles: tuple[Tile, ...]
    chart: Chart | None
    trend: Trend | None = None
    skills: tuple[SkillReview, ...] = ()
    notices: tuple[str, ...] = ()


def review_recording(name: str, summary: Summary, note: str = "") -> Review:
    details = f"A recording of {clock(summary.duration_s)}"
    return Review(name, details, note, summary.words, tuple(tiles(summary)), summary_chart(summary))


def review_sitting(path: Path) -> tuple[Review, SittingRecord]:
    loaded, history = load_sitting(path), SittingStore(path.parent)
    record, past = loaded.value, history.read(until=path, signals=False)
    about, summary = record.about, summarise(record.readings)
    earlier = [other for other_path, other in past.records.items() if other_path != path]
    estimates, network_notice = estimate_skills(history, earlier, record)
    alike = [other.about for other in (*earlier, record) if other.about.practice is about.practice]
    uses_ratings = any(other.before or other.after for other in alike)
    skills = (SkillReview(found.skill.heading, _rating(about, found.skill), found.words) for found in estimates)
    person = "" if history.person == UNNAMED else f" · {history.person}"
    pace = f" at {about.paced_per_min:g} a minute" if about.paced_per_min else ""
    review = Review(
        about.practice.heading + pace,
        f"{written_date(about.began)} · {clock(summary.duration_s)} long{person}",
        about.note,
        summary.words,
        tuple(tiles(summary, about)),
        summary_chart(summary),
        trend_of([*earlier, record]),
        tuple(skills) if uses_ratings else (),
        tuple(filter(None, (loaded.notice, network_notice, *past.notices))),
    )
    return review, record


def estimate_skills(
    history: SittingStore, earlier: list[SittingRecord], record: SittingRecord
) -> tuple[list[Estimate], str | None]:
    """The network's estimate where it has proved itself, else the light one. Also any notice about its file."""
    estimates, notice = {estimate.skill: estimate for estimate in light_estimates(earlier, record)}, None
    if history.skills_path.exists():
        try:
            loaded = load_skills_network(history.skills_path)
        except BreathclickError as problem:
            notice = str(problem)
        else:
            estimates |= {estimate.skill: estimate for estimate in loaded.value.estimates(record)}
            notice = loaded.notice
    return list(estimates.values()), notice


def written_date(moment: datetime) -> str:
    return f"{moment.day} {moment:%B %Y, %H:%M}"


def _rating(about: SittingHeader, skill: Skill) -> str:
    if skill not in about.before and skill not in about.after:
        return "Not rated"
    return f"{about.before.get(skill, '?')} → {about.after.get(skill, '?')}"

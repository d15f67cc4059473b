"""Simulated people who sit: steady breathers, whole sittings with planted effects, and a monitor to breathe at."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np

from breathclick.breath.front_ends import open_front_end, trace_of
from breathclick.core.events import GestureEvent
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.samples import SampleBlock
from breathclick.monitor.breathing.tracker import BreathTracker
from breathclick.monitor.commands import Practice, Skill
from breathclick.monitor.meditation.eeg import EegTracker
from breathclick.monitor.monitoring import Monitoring
from breathclick.monitor.sittings.record import SittingHeader, SittingRecord, SittingSecond, last_second_of
from breathclick.monitor.sittings.sitting_file import SittingWriter
from breathclick.simulation.breaths import Breathing
from breathclick.simulation.person import SimulatedPerson

FIRST_DAY = datetime(2026, 3, 1, 7, 30, tzinfo=UTC)
LEAD_S = 30


def breather(per_min, kind=SensorKind.BAND, seed=1, wearing=0, irregularity=0.05):
    person = SimulatedPerson(kind, seed, wearing=wearing)
    person.breathing = Breathing(60 / per_min, 0.15, irregularity)
    return person


def simulated_eeg(seconds, alpha_uv=0.0, seed=0, start=0.0):
    """Noise on four electrodes, with one rhythm of 10 Hz that all of them share."""
    times = start + np.arange(round(seconds * 256)) / 256
    noise = np.random.default_rng(seed).normal(0, 15, (len(times), 4))
    values = noise + alpha_uv * np.sin(2 * np.pi * 10 * times)[:, None]
    return SampleBlock(times, values, ("eeg_tp9", "eeg_af7", "eeg_af8", "eeg_tp10"))


def simulated_sitting(per_min, seconds=125, day=0, kind=SensorKind.BAND, seed=1, alpha_uv=None, **about):
    """The same person each day, with the sensor put on anew."""
    person = breather(per_min, kind, seed, wearing=day, irregularity=0.1)
    tracked = BreathTracker(kind).push(trace_of(kind, [person.advance(LEAD_S + seconds + 0.5)]))[LEAD_S:]
    eeg = [] if alpha_uv is None else EegTracker().push(simulated_eeg(LEAD_S + seconds, alpha_uv, seed=day))
    eeg_at = {second.time: second.features for second in eeg}
    moments = (
        SittingSecond(replace(one.reading, time=n), last_second_of(kind, one.past), eeg_at.get(one.reading.time - 1))
        for n, one in enumerate(tracked, 1)
    )
    about = {"practice": Practice.MEDITATING} | about
    return SittingRecord(SittingHeader(FIRST_DAY + timedelta(days=day), kind=kind, **about), tuple(moments))


def rated(record, improved):
    return replace(
        record, about=replace(record.about, before=dict.fromkeys(Skill, 2), after=dict.fromkeys(Skill, 2 + improved))
    )


def rated_sittings(count, kind=SensorKind.BAND, seed=1):
    """The planted effect: this person's ratings rise after the sittings in which they breathe slowly."""
    random = np.random.default_rng(seed)
    helped = np.concatenate([random.permutation([0, 1]) for _ in range(count // 2)]).tolist()
    paces = [random.uniform(6, 10) if improved else random.uniform(12, 18) for improved in helped]
    records = [simulated_sitting(pace, day=day, kind=kind, seed=seed) for day, pace in enumerate(paces)]
    return list(map(rated, records, helped))


def with_shuffled_ratings(records, seed):
    helped = np.random.default_rng(seed).permutation([record.about.improved(Skill.CLARITY) for record in records])
    return list(map(rated, records, helped.astype(int).tolist()))


def keep(history, record):
    writer = SittingWriter(history.new_path(record.about.began))
    writer.save(record.about, record.moments)
    writer.close()
    return writer.path


class Sitter:
    """A person breathing at a monitor, as the engine would feed it."""

    def __init__(self, per_min=12, kind=SensorKind.BAND):
        self.person, self.monitor, self.notices = breather(per_min, kind), Monitoring(kind), []
        self._front_end = open_front_end(kind)
        self.breathe(LEAD_S)

    @property
    def sitting(self):
        return self.monitor.state().sitting

    def ask(self, command):
        self.notices += self.monitor.handle(command)

    def breathe(self, seconds, observations=()):
        self.notices += self.monitor.push(self._front_end.push(self.person.advance(seconds)), observations)

    def gesture(self):
        mark = self.person.perform(Gesture.SINGLE)
        emitted = mark.end + 0.7
        self.breathe(emitted + 0.1 - self.person.now, [GestureEvent(Gesture.SINGLE, mark.start, mark.end, emitted, 1)])

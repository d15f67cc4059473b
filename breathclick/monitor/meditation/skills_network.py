"""A user's own trained skills network, which runs as ONNX. docs/formats/skills.md specifies the file."""

import json
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from pathlib import Path

import numpy as np

from breathclick.breath.trace import TRACE_HZ
from breathclick.core import storage
from breathclick.core.errors import BreathclickError, DamagedFileError
from breathclick.core.inference import Network
from breathclick.core.kinds import SensorKind
from breathclick.monitor.breathing.cycle import Singles
from breathclick.monitor.commands import Skill
from breathclick.monitor.meditation.skills import Estimate, Proof, proven_estimate
from breathclick.monitor.sittings.record import SittingRecord
from breathclick.monitor.sittings.summary import LEAST_COVERAGE

FORMAT = 1
MAX_BYTES = 16 * 1024 * 1024
METADATA_KEY = "breathclick"
SEGMENT_S = 120


@dataclass(frozen=True)
class SkillsNetwork:
    network: Network
    kind: SensorKind
    learnt_until: datetime
    proofs: dict[Skill, Proof]

    def estimates(self, record: SittingRecord) -> list[Estimate]:
        """For the skills that it has proved itself on, and never for a sitting that it learnt from."""
        unseen = record.about.kind is self.kind and record.about.began.timestamp() > self.learnt_until.timestamp()
        if not unseen or not len(segments := segments_of(record)):
            return []
        votes = vote(self.network.run(segments=segments)[0])
        return [proven_estimate(skill, votes[skill], proof) for skill, proof in self.proofs.items() if proof.holds]

    def describe(self) -> str:
        return "\n".join(
            f"{skill.heading}: {proof.sentence} " + ("It is on." if proof.holds else "It stays off.")
            for skill, proof in self.proofs.items()
        )


def channels_of(kind: SensorKind) -> int:
    return 3 if kind is SensorKind.ACCEL else 1


def segments_of(record: SittingRecord) -> Singles:
    """[segments, channels, frames]: unbroken two minutes of raw acceleration, or of the curve for other sensors."""
    channels, segments = channels_of(record.about.kind), []
    heard = [moment for moment in record.moments if moment.signal is not None]
    for _, numbered in groupby(enumerate(heard), lambda pair: pair[1].reading.time - pair[0]):
        run = [moment for _, moment in numbered]
        for end in range(SEGMENT_S, len(run) + 1, SEGMENT_S):
            part = run[end - SEGMENT_S : end]
            if sum(moment.reading.rate is not None for moment in part) >= LEAST_COVERAGE * SEGMENT_S:
                signal = np.concatenate([m.signal for m in part if m.signal is not None]).T[-channels:]
                signal = signal - signal.mean(axis=1, keepdims=True)
                segments.append(signal / (signal.std() + 1e-9))  # the sensor's gain differs from day to day
    return np.array(segments, np.float32).reshape(-1, channels, SEGMENT_S * TRACE_HZ)


def vote(logits: Singles) -> dict[Skill, bool]:
    """By the majority of segments; their mean certainty breaks a tie."""
    tally = np.sign(logits).sum(axis=0) + np.tanh(logits).mean(axis=0) / 2
    return {skill: bool(votes > 0) for skill, votes in zip(Skill, tally, strict=True)}


def metadata_of(kind: SensorKind, learnt_until: datetime, proofs: dict[Skill, Proof]) -> str:
    stored = {skill.value: vars(proof) for skill, proof in proofs.items()}
    return json.dumps({"format": FORMAT, "sensor": kind, "learnt_until": learnt_until.isoformat(), "proofs": stored})


def load_skills_network(path: Path) -> storage.Loaded[SkillsNetwork]:
    return storage.load(path, lambda content: parse_skills_network(content, path.name), MAX_BYTES)


def parse_skills_network(content: bytes, name: str) -> SkillsNetwork:
    try:
        network = Network(content)
        stored = json.loads(network.metadata[METADATA_KEY])
        storage.check_format(stored["format"], FORMAT, name)
        kind = SensorKind(stored["sensor"])
        proofs = {
            Skill(skill): Proof(int(proof["tested"]), int(proof["right"]), int(proof["guessed"]), float(proof["luck"]))
            for skill, proof in stored["proofs"].items()
        }
        vote(network.run(segments=np.zeros((1, channels_of(kind), SEGMENT_S * TRACE_HZ), np.float32))[0])
        return SkillsNetwork(network, kind, datetime.fromisoformat(stored["learnt_until"]), proofs)
    except BreathclickError:
        raise
    except Exception as error:  # onnxruntime's errors have no common root
        raise DamagedFileError(
            f"{name} is damaged; train it again with `breathclick sittings skills --train`."
        ) from error

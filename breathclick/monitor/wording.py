"""Live values in words, for the window and the terminal alike. None stands for a value that is unknown."""

from breathclick.monitor.breathing.reading import BreathReading, CyclePhase

WATCHING_ONLY = "This monitor only watches: no key is pressed, and SOS calls nobody."


def phase_in_words(phase: CyclePhase | None) -> str | None:
    return phase and {CyclePhase.INHALE: "Inhale", CyclePhase.EXHALE: "Exhale"}[phase]


def depth_in_words(reading: BreathReading | None) -> str | None:
    return f"{reading.depth:.0%}" if reading and reading.depth is not None else None


def meditation_in_words(depth: float) -> str:
    return "like your meditating" if depth > 0.6 else "like your listening" if depth < 0.4 else "between the two"

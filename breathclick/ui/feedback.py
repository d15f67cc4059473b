"""The words in which every window tells what the engine has seen."""

import time

from breathclick.control.key_names import input_name
from breathclick.control.mode import Mode
from breathclick.core.kinds import Gesture
from breathclick.engine.state import EngineState, HistoryEntry, Message, Status
from breathclick.ui.drawings.breath_curve import Span
from breathclick.ui.widgets.theme import Tone

NAMES = {Gesture.SINGLE: "Single", Gesture.DOUBLE: "Double", Gesture.TRIPLE: "Triple", Gesture.SOS: "SOS"}
_ACTIVITY_HEADLINES = {Mode.CALIBRATING: "Calibrating", Mode.PRACTISING: "Practising"}
_PAUSED_HEADLINES = {
    Status.PAUSED: "Paused",
    Status.POOR_SIGNAL: "Paused, poor signal",
    Status.NO_SENSOR: "Paused, no sensor",
}
ENTRY_SHOWN_S = 5.0
READING_CHARACTERS_PER_S = 12


def headline(state: EngineState) -> str:
    if state.status is Status.LISTENING:
        listening = "Listening" if state.profile.calibrated else "Listening, not calibrated"
        return _ACTIVITY_HEADLINES.get(state.control.mode, listening)
    return _PAUSED_HEADLINES[state.status] if state.paused else state.status.capitalize()


def entry_title(entry: HistoryEntry) -> str:
    return NAMES[entry.gesture] if entry.recognised else f"{NAMES[entry.gesture]}? Not accepted"


def entry_tone(entry: HistoryEntry) -> Tone:
    return Tone.GOOD if entry.recognised else Tone.WARN


def entry_words(entry: HistoryEntry) -> str:
    return f"{entry_title(entry)}: {entry.outcome}"


def fresh_entry(state: EngineState) -> HistoryEntry | None:
    if state.history and 0 <= time.time() - state.history[-1].wall_time < ENTRY_SHOWN_S:
        return state.history[-1]
    return None


def fresh_gesture(state: EngineState) -> Gesture | None:
    entry = fresh_entry(state)
    return entry.gesture if entry and entry.recognised else None


def fresh_notice(state: EngineState) -> Message | None:
    """A notice goes by itself once there was time to read it, and an urgent one outranks a newer one."""
    now = time.time()
    fresh = [notice for notice in state.notices if 0 <= now - notice.wall_time < _reading_s(notice)]
    fresh = [notice for notice in fresh if not notice.outdated]
    return max(fresh, key=lambda notice: (notice.urgent, notice.number), default=None)


def notice_words(notice: Message | None) -> tuple[str, Tone]:
    return notice.text if notice else "", Tone.BAD if notice and notice.urgent else Tone.INFO


def _reading_s(notice: Message) -> float:
    return (10 if notice.urgent else 4) + len(notice.text) / READING_CHARACTERS_PER_S


def held_words(state: EngineState) -> str:
    return f"Held down: {', '.join(map(input_name, state.control.held))}" if state.control.held else ""


def event_spans(state: EngineState) -> list[Span]:
    return [
        Span(entry.start, entry.end, NAMES[entry.gesture] + ("" if entry.recognised else "?"), entry_tone(entry))
        for entry in state.history[-12:]
    ]

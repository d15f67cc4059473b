"""The one mode, which says what a gesture leads to. Only the controller holds it; all else reads it from the view.

| Mode        | Entered by                          | Left by                                                      |
|-------------|-------------------------------------|--------------------------------------------------------------|
| listening   | leaving the last other mode         |                                                              |
| paused      | the pause gesture, menu or command  | the pause gesture, its menu, or a command                    |
| sitting     | the menu or a command               | the pause gesture, its menu, a command, or its time being up |
| practising  | a command                           | the pause gesture, its menu, a command, or time, once set up |
| calibrating | the menu or a command               | the pause gesture, its menu, a command, its end, or the alarm|

Modes nest: set-up calibrates during practice, and a caregiver may pause during a sitting. The lowest row that has been
entered is in force, and leaving it uncovers the next, so a user who was paused is paused again afterwards. Every entry
and exit closes the scanner and releases held keys. A call for help gets through in all of them.
"""

from dataclasses import dataclass
from enum import StrEnum


class Mode(StrEnum):
    LISTENING = "listening"
    PAUSED = "paused"
    SITTING = "sitting"
    PRACTISING = "practising"
    CALIBRATING = "calibrating"


def mode_in_force(entered: frozenset[Mode]) -> Mode:
    return next((mode for mode in reversed(Mode) if mode in entered), Mode.LISTENING)


@dataclass(frozen=True)
class WayOut:
    """The pause gesture leaves the mode. Somebody without that gesture gets a short menu, with these words."""

    title: str
    stay: str
    leave: str
    held_back: str  # what the history says of any other gesture


WAYS_OUT = {
    Mode.PAUSED: WayOut("Paused", "Stay paused", "Resume", "Ignored while paused"),
    Mode.SITTING: WayOut("Sitting", "Carry on", "End the sitting", "Held back during the sitting"),
    Mode.PRACTISING: WayOut("Practice", "Carry on", "End practice", "Held back"),
    Mode.CALIBRATING: WayOut("Calibration", "Carry on", "Stop calibrating", "Held back"),
}

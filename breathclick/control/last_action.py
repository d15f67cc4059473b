"""What Repeat does again, and Undo takes back."""

from breathclick.control import actions as a
from breathclick.control.scanning.scanner import Outcome, Step


class LastAction:
    def __init__(self) -> None:
        self.steps: tuple[Step, ...] = ()

    def note(self, outcome: Outcome) -> None:
        repeatable = tuple(step for step in outcome.steps if not isinstance(step, a.Do | a.SwitchMapping))
        if repeatable and outcome.repeatable:
            self.steps = repeatable
        elif any(isinstance(step, a.TypeText | a.PressKeys) for step in repeatable):
            self.forget()  # Undo must not erase by a count from before this typing

    def forget(self) -> None:
        self.steps = ()

    def take_back(self) -> list[a.PressKeys]:
        """Text is erased exactly, since programs differ in how much of it their own undo takes back."""
        steps, self.steps = self.steps, ()
        match steps:
            case (a.TypeText(text),) if text.isprintable():
                return [a.PressKeys(("backspace",))] * len(text)
        return [a.PressKeys(("primary", "z"))]

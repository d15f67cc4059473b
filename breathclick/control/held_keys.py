"""What breath has done to the desktop: which inputs it holds, and what Repeat and Undo would do."""

from breathclick.control import actions as a
from breathclick.control.effects import Effect, MoveTo, SetHeld
from breathclick.control.scanning.scanner import Step

DeskStep = a.PressKeys | a.TypeText | a.Click | a.Hold | a.Scroll | a.Move | MoveTo | a.Say | a.Run


class HeldKeys:
    def __init__(self) -> None:
        self.held: tuple[str, ...] = ()
        self.last: tuple[Step, ...] = ()

    def perform(self, step: DeskStep) -> list[Effect]:
        match step:
            case a.Hold(inputs) if set(inputs) <= set(self.held):
                return self._hold(tuple(name for name in self.held if name not in inputs))
            case a.Hold(inputs):
                return self._hold(tuple(dict.fromkeys((*self.held, *inputs))))
            case a.Click(button) if button in self.held:  # a click ends a drag
                return self.perform(a.Hold((button,)))
            case _:
                return [step]

    def release(self) -> list[Effect]:
        return self._hold(()) if self.held else []

    def undo(self) -> list[Effect]:
        """Text is erased exactly, since programs differ in how much of it their own undo takes back."""
        last, self.last = self.last, ()
        match last:
            case (a.TypeText(text),) if text.isprintable():
                return [a.PressKeys(("backspace",))] * len(text)
        return [a.PressKeys(("primary", "z"))]

    def _hold(self, inputs: tuple[str, ...]) -> list[Effect]:
        self.held = inputs
        return [SetHeld(inputs)]

"""Which keys and buttons breath holds down."""

from breathclick.control.actions import Click, Hold, OutputAction
from breathclick.control.effects import Emit, MoveTo, SetHeld


class HeldKeys:
    def __init__(self, emit: Emit) -> None:
        self._emit = emit
        self.down: tuple[str, ...] = ()

    def send(self, step: OutputAction | Hold | MoveTo) -> None:
        """Passes an output on, unless it latches or lets go."""
        match step:
            case Hold(inputs) if set(inputs) <= set(self.down):
                self._set(tuple(name for name in self.down if name not in inputs))
            case Hold(inputs):
                self._set(tuple(dict.fromkeys((*self.down, *inputs))))
            case Click(button) if button in self.down:  # a click ends a drag
                self.send(Hold((button,)))
            case _:
                self._emit(step)

    def release(self) -> None:
        if self.down:
            self._set(())

    def _set(self, inputs: tuple[str, ...]) -> None:
        self.down = inputs
        self._emit(SetHeld(inputs))

"""Gets the controller's inquiries about other programs answered, and keeps asking which has the focus."""

import time
from collections.abc import Callable

from breathclick.control.controller import Controller
from breathclick.control.inquiries import FindFocus, Findings, Inquiry
from breathclick.inspection.inspector import Inspector

LOOK_AT_FOCUS_S = 1.0
DRY = "A dry run does not look at other programs."


class Inquiries:
    def __init__(self, controller: Controller, wake: Callable[[], None], *, dry_run: bool, warm: bool) -> None:
        self._controller, self._inspector = controller, None if dry_run else Inspector(wake)
        self._refused: list[Findings] = []
        self._looked_at = time.monotonic()
        controller.can_inspect = not dry_run
        if self._inspector and warm:
            self._inspector.warm_up()

    @property
    def waiting(self) -> bool:
        return bool(self._inspector and self._inspector.unanswered)

    def ask(self, inquiry: Inquiry) -> None:
        if self._inspector:
            self._inspector.ask(inquiry)
        else:
            self._refused.append(Findings(inquiry, problem=DRY))

    def update(self) -> None:
        refused, self._refused = self._refused, []
        for answer in self._inspector.answers() if self._inspector else refused:
            self._controller.inform(answer)
        due = time.monotonic() - self._looked_at >= LOOK_AT_FOCUS_S
        if due and self._inspector and self._controller.follows_focus and not self.waiting:
            self._looked_at = time.monotonic()
            self.ask(FindFocus())

    def close(self) -> None:
        if self._inspector:
            self._inspector.close()

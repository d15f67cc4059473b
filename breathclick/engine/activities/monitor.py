"""The breathing monitor, and its sittings. Whatever goes wrong in it, the input keeps working."""

from collections.abc import Callable, Sequence

from breathclick.breath.trace import Trace
from breathclick.control.controller import Controller
from breathclick.control.mode import Mode
from breathclick.core.errors import BreathclickError
from breathclick.core.events import Observation
from breathclick.core.samples import SampleBlock
from breathclick.engine.jobs import Jobs
from breathclick.engine.notices import Notices
from breathclick.monitor.commands import MonitorCommand
from breathclick.monitor.monitoring import FileWork, Monitoring
from breathclick.monitor.state import MonitorState
from breathclick.userdata.profiles import OpenProfile


class MonitorActivity:
    def __init__(self, controller: Controller, notices: Notices, jobs: Jobs) -> None:
        self._controller, self._notices, self._jobs = controller, notices, jobs
        self._monitor: Monitoring | None = None
        self._opened: OpenProfile | None = None

    def use_profile(self, opened: OpenProfile, *, afresh: bool) -> None:
        before, self._opened = self._opened, opened
        if afresh or not before or before.profile.inhale_sign != opened.profile.inhale_sign:
            self.close()
            with self._notices.contained("The monitor"):
                person = opened.name if opened.name in opened.path.stem else opened.path.stem
                sign = round(opened.profile.inhale_sign)
                self._monitor = Monitoring(opened.profile.kind, person, sign, self._in_background)

    def handle(self, command: MonitorCommand) -> None:
        if self._opened and not self._monitor:  # it failed earlier
            self.use_profile(self._opened, afresh=True)
        if not self._monitor:
            raise BreathclickError("The monitor needs a sensor; choose one first.")
        self._notices.post_all(self._monitor.handle(command))
        self.update()

    def push(self, trace: Trace, observations: Sequence[Observation]) -> None:
        self._feed(lambda monitor: monitor.push(trace, observations))

    def push_eeg(self, block: SampleBlock) -> None:
        self._feed(lambda monitor: monitor.push_eeg(block))

    def update(self) -> None:
        """Not part of `push`: the gesture that gives a sitting's last rating must still be held back."""
        self._controller.set_mode(Mode.SITTING, self._monitor is not None and self._monitor.sitting_open)

    def state(self) -> MonitorState | None:
        with self._notices.contained("The monitor"):
            return self._monitor.state() if self._monitor else None
        return None

    def close(self) -> None:
        monitor, self._monitor = self._monitor, None
        if monitor:
            with self._notices.contained("The monitor"):
                self._notices.post_all(monitor.close())

    def _in_background(self, work: FileWork) -> None:
        self._jobs.save(lambda: self._notices.post_all(work()))

    def _feed(self, push: Callable[[Monitoring], list[str] | None]) -> None:
        if self._monitor:
            try:
                self._notices.post_all(push(self._monitor) or ())
            except Exception as error:  # a sitting that cannot go on must not hold the clicks back for ever
                self._notices.fault("The monitor", error)
                self.close()

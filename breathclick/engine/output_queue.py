"""Passes the controller's outputs on, in order, to the desktop or as a dry run. It waits for none of them."""

from collections.abc import Callable, Iterable, Iterator

from breathclick.control.actions import Click, PressKeys, TypeText
from breathclick.control.effects import Notice, Output, SetAlarm, SetHeld
from breathclick.control.language import language_of
from breathclick.control.settings import ControlSettings
from breathclick.control.view import Delivery
from breathclick.core.errors import BreathclickError
from breathclick.engine.notices import Notices
from breathclick.outputs.audio.volume import VolumeWatch
from breathclick.outputs.awake import KeepAwake
from breathclick.outputs.desktops.choice import choose_backend
from breathclick.outputs.desktops.contract import ConsentAwaitedError
from breathclick.outputs.ledger import ANY_KEY
from breathclick.outputs.output_thread import OutputThread
from breathclick.outputs.performer import DryPerformer, Performer, Signal
from breathclick.process.release_keys import ledger_path

PIECE_CHARACTERS = 20  # a long text is typed in pieces, so that a pause can cut it short


class DryOutputQueue:
    """Touches nothing. `write` must not block."""

    obstacle: str | None = None
    warning = volume_problem = ""
    pointer_px: tuple[int, int] | None = None
    stuck: tuple[str, ...] = ()
    busy = False
    blocked_s = 0.0

    def __init__(self, write: Callable[[str], None]) -> None:
        self._performer = DryPerformer(write)
        self._new: list[Output] = []

    def add(self, output: Output) -> None:
        self._new.append(output)

    def drop_waiting(self) -> bool:
        return False

    def inputs_touched(self) -> Iterable[str]:
        return ()

    def pass_on(self, settings: ControlSettings, *, keep_awake: bool) -> None:
        new, self._new = self._new, []
        for output in new:
            self._performer.perform(output)

    def reports(self) -> Iterable[Notice | Delivery]:
        return self._performer.poll()

    def close(self) -> None:
        """Nothing was opened."""


class OutputQueue:
    """Unless it is to `insist` on a desktop, it starts without one and keeps trying."""

    def __init__(self, notices: Notices, *, insist: bool) -> None:
        self._notices = notices
        self._new: list[Output] = []
        self.obstacle: str | None = None  # why no key can be pressed
        self.warning = self.volume_problem = ""
        try:
            backend = choose_backend()
            self.warning = backend.warning
            desktop = backend.open()
        except BreathclickError as error:
            if insist and not isinstance(error, ConsentAwaitedError):
                raise
            desktop, self.obstacle = None, str(error)  # the alarm still sounds, and the windows can explain
            notices.post(self.obstacle, urgent=True, topic="desktop")
        self._performer = Performer(desktop, ledger_path=ledger_path())
        self._thread, self._awake, self._volume = OutputThread(self._performer), KeepAwake(), VolumeWatch()

    @property
    def stuck(self) -> tuple[str, ...]:
        """What should be up and is not."""
        return () if self._thread.blocked_s else tuple(self._performer.stuck)

    @property
    def pointer_px(self) -> tuple[int, int] | None:
        return self._performer.pointer_px

    @property
    def busy(self) -> bool:
        return bool(self._thread.unfinished) or any(not isinstance(output, Signal) for output in self._new)

    @property
    def blocked_s(self) -> float:
        return self._thread.blocked_s

    def add(self, output: Output) -> None:
        if isinstance(output, TypeText):
            starts = range(0, len(output.text), PIECE_CHARACTERS)
            self._new += (TypeText(output.text[start : start + PIECE_CHARACTERS]) for start in starts)
        else:
            self._new.append(output)

    def drop_waiting(self) -> bool:
        """Spares this step's own outputs, since a gesture may type something and then pause."""
        return self._thread.drop_waiting()

    def inputs_touched(self) -> Iterator[str]:
        """The keys and buttons that are down, or may go down before the next step."""
        unfinished = self._thread.unfinished
        yield from self._performer.down
        for output in (*unfinished, *self._new):
            match output:
                case PressKeys(keys) | SetHeld(keys):
                    yield from keys
                case Click(button):
                    yield button
                case TypeText():
                    yield ANY_KEY

    def pass_on(self, settings: ControlSettings, *, keep_awake: bool) -> None:
        """Sounds, speech and the call for help overtake the keys."""
        new, self._new, self._performer.hold_s = self._new, [], settings.hold_s
        self._performer.language = language_of(settings.language).code
        for output in new:
            if isinstance(output, Signal):
                self._performer.perform(output)
        if for_the_desktop := [output for output in new if not isinstance(output, Signal)]:
            self._thread.extend(for_the_desktop)
        if SetAlarm(True) in new:
            self._volume.look_now()
        with self._notices.contained("Keeping the screen awake"):
            self._awake.set(keep_awake)

    def reports(self) -> Iterator[Notice | Delivery]:
        """What has come of earlier outputs, and what has changed about the desktop and the loudspeaker."""
        if self.obstacle and self._performer.desktop:
            self.obstacle = None
            yield Notice("Keys and clicks work now.", topic="desktop")
        elif not self._performer.desktop and self._thread.obstacle not in ("", self.obstacle):
            self.obstacle = self._thread.obstacle
            yield Notice(self.obstacle, urgent=True, topic="desktop")
        if self.volume_problem != (problem := self._volume.problem):
            self.volume_problem = problem
            yield Notice(problem, urgent=True, topic="volume")
        yield from self._performer.poll()

    def close(self) -> None:
        self._thread.close()
        self._volume.close()
        self._awake.set(False)

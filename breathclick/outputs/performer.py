"""Carries out the controller's outputs. Nothing that fails here stops anything else."""

import contextlib
import logging
import queue
import time
from collections.abc import Callable
from pathlib import Path
from typing import assert_never

from breathclick.control import actions as a
from breathclick.control import effects as e
from breathclick.control.actions import describe
from breathclick.control.effects import DesktopOutput, Notice, Output
from breathclick.control.key_names import MODIFIERS, input_name
from breathclick.control.language import ENGLISH
from breathclick.control.view import Delivery, DeliveryState
from breathclick.core.errors import BreathclickError
from breathclick.outputs.audio.sounds import Speaker
from breathclick.outputs.audio.speech import Voice
from breathclick.outputs.desktops.choice import on_wayland
from breathclick.outputs.desktops.contract import Desktop, DesktopLostError, typable
from breathclick.outputs.help_senders import HelpSenders
from breathclick.outputs.ledger import ANY_KEY, STUCK, Ledger
from breathclick.outputs.programs import NOT_LAUNCHED, Programs

log = logging.getLogger(__name__)

Report = Notice | Delivery
Signal = a.Say | e.Announce | e.Warn | e.PlaySound | e.SetAlarm | e.SendHelp
SETTLE_S = 0.02  # programs tell a drag from a click only if its parts arrive apart
CLICK_S = 0.03  # between the parts of a double-click, which programs miss if they arrive together
OVERLAYS_GONE_S = 0.35  # under Wayland an overlay may take clicks, so it must first leave the pointer's place
_LEFT_OUT = {
    "webhook": "The help webhook was left out, since this is a dry run.",
    "command": "The help command was left out, since this is a dry run.",
}


class Performer:
    """Keys and programs take the caller's time. A `Signal` takes none, and another thread may give it."""

    def __init__(
        self,
        desktop: Desktop | None,
        hold_s: float = 0.05,
        ledger_path: Path | None = None,
        quiet: bool = False,
    ) -> None:
        """With no `desktop` yet, all but keys and pointer work."""
        self.hold_s, self.language = hold_s, ENGLISH  # the language is that of what the user says
        self._quiet, self._ledger_path = quiet, ledger_path
        self._reports: queue.SimpleQueue[Report] = queue.SimpleQueue()
        self._speaker, self._voice = Speaker(self._complain), Voice(self._complain)
        self._programs = Programs()
        self._help = HelpSenders(self._reports.put)
        self._arrival_s = OVERLAYS_GONE_S if on_wayland() else SETTLE_S
        self.pointer_px: tuple[int, int] | None = None  # where it was last put
        self._ledger: Ledger | None = None
        self.desktop = desktop

    @property
    def desktop(self) -> Desktop | None:
        return self._ledger.desktop if self._ledger else None

    @desktop.setter
    def desktop(self, desktop: Desktop | None) -> None:
        if before := self.desktop:
            with contextlib.suppress(Exception):  # it may have gone already
                before.close()
        self._ledger = Ledger(desktop, self._ledger_path) if desktop else None

    @property
    def down(self) -> list[str]:
        ledger = self._ledger
        return ledger.down if ledger else []

    @property
    def stuck(self) -> list[str]:
        ledger = self._ledger
        return ledger.stuck if ledger else []

    def release_stuck(self) -> None:
        if self._ledger and self.stuck:
            with contextlib.suppress(Exception):  # it was reported when it first failed
                self._ledger.settle()
                self._reports.put(Notice("The stuck key is up again.", topic="stuck"))

    def perform(self, output: Output) -> bool:
        """Whether it was done. If not, `poll` says why."""
        try:
            self._perform(output)
        except DesktopLostError as error:
            self.desktop = None
            self._reports.put(Notice(str(error), urgent=True, topic="desktop"))
        except BreathclickError as error:
            self._complain(str(error))
        except Exception as error:
            log.error("%s failed with %s", type(output).__name__, type(error).__name__)  # its text may quote typing
            self._complain('An action failed. If that happens again, run "breathclick doctor".')
        else:
            return True
        return False

    def poll(self) -> list[Report]:
        reports: list[Report] = [*self._programs.failures()]
        with contextlib.suppress(queue.Empty):
            while True:
                reports.append(self._reports.get_nowait())
        return reports

    def close(self) -> None:
        self.perform(e.SetHeld(()))
        self.desktop = None
        self._speaker.close()
        self._voice.close()
        self._help.close()

    def _complain(self, text: str) -> None:
        self._reports.put(Notice(text, urgent=True, topic="stuck") if text == STUCK else Notice(text))

    def _perform(self, output: Output) -> None:
        match output:
            case a.Run(arguments):
                self._programs.start(arguments)
            case a.Launch(name):
                if not self._programs.launch(name):
                    self._reports.put(NOT_LAUNCHED)
            case e.SendHelp():
                self._help.send(output)
            case a.Say() | e.Announce() | e.Warn() | e.PlaySound() | e.SetAlarm():
                if not self._quiet:
                    self._sound(output)
            case _ if self._ledger:
                self._press(self._ledger, output)
            case _ if output != e.SetHeld(()):
                self._complain('No key can be pressed yet; "breathclick doctor" says why.')

    def _sound(self, output: a.Say | e.Announce | e.Warn | e.PlaySound | e.SetAlarm) -> None:
        match output:
            case e.PlaySound(sound):
                self._speaker.play(sound)
            case e.SetAlarm(on):
                self._speaker.set_alarm(on)
            case e.Warn(text):
                self._speaker.play(e.Sound.SIGNAL_LOST)
                self._voice.say(text)
            case e.Announce(text):
                self._voice.say(text, fleeting=True)
            case a.Say(text):
                self._voice.say(text, self.language)

    def _press(self, ledger: Ledger, output: DesktopOutput) -> None:
        match output:
            case a.PressKeys(keys):
                with ledger.also_down(keys[:-1]), ledger.touching(keys[-1:]):
                    if keys[-1] not in ledger.down:  # a latched key stays down
                        ledger.desktop.tap(keys[-1], self.hold_s)
            case a.Click(button, count):
                for number in range(count):
                    time.sleep(CLICK_S if number else 0)
                    with ledger.also_down([button]):
                        time.sleep(CLICK_S if count > 1 else self.hold_s)
            case a.TypeText(text):
                text = typable(text)
                with ledger.lifted(MODIFIERS), ledger.touching([ANY_KEY]):
                    ledger.desktop.write(text)
            case e.SetHeld(inputs):
                ledger.set_down(inputs)
                time.sleep(SETTLE_S)
            case e.MoveTo(x_px, y_px):
                self.pointer_px = x_px, y_px
                ledger.desktop.move_to(x_px, y_px)
                time.sleep(self._arrival_s)
            case a.Move(right_px, down_px):
                self.pointer_px = self.pointer_px and (self.pointer_px[0] + right_px, self.pointer_px[1] + down_px)
                ledger.desktop.move_by(right_px, down_px)
            case a.Scroll(right, down):
                ledger.desktop.scroll(right, down)
            case _:
                assert_never(output)


class DryPerformer:
    """Writes a line for each output, and touches nothing: no key, sound, program or webhook."""

    def __init__(self, write: Callable[[str], None] = print) -> None:
        self._write = write
        self._reports: list[Report] = []

    def perform(self, output: Output) -> None:
        if line := in_words(output):
            self._write(line)
        if isinstance(output, e.SendHelp):
            self._reports += [
                Delivery(channel, DeliveryState.FAILED, _LEFT_OUT[channel]) for channel in output.settings.channels
            ]

    def poll(self) -> list[Report]:
        reports, self._reports = self._reports, []
        return reports

    def close(self) -> None:
        """Nothing was opened."""


def in_words(output: Output) -> str | None:
    match output:
        case e.PlaySound() | e.Warn():
            return None
        case e.MoveTo(x_px, y_px):
            return f"Move the pointer to {x_px}, {y_px}"
        case e.SetHeld(inputs):
            return f"Hold {input_name(*inputs)}" if inputs else "Release held keys"
        case e.Announce(text):
            return describe((a.Say(text),))
        case e.SetAlarm(on):
            return "Sound the alarm" if on else "Stop the alarm"
        case e.SendHelp():
            return "Send the call for help"
        case _:
            return describe((output,))

"""Speech through the system's own voice. The text goes by standard input, so it is never read as a command."""

import contextlib
import queue
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable

from breathclick.core.errors import BreathclickError
from breathclick.outputs.programs import start_program

MAX_WAITING = 20
LONGEST_S = 300
_WINDOWS_SCRIPT = (
    "[Console]::InputEncoding = [Text.Encoding]::UTF8; Add-Type -AssemblyName System.Speech; "
    "(New-Object System.Speech.Synthesis.SpeechSynthesizer).Speak([Console]::In.ReadToEnd())"
)


def voice_command() -> list[str] | None:
    if sys.platform == "win32":
        return ["powershell", "-NoProfile", "-NonInteractive", "-Command", _WINDOWS_SCRIPT]
    if sys.platform == "darwin":
        return ["say", "-f", "-"]
    known = (
        ["espeak-ng", "-b", "1", "--stdin"],
        ["espeak", "-b", "1", "--stdin"],
        ["spd-say", "--wait", "--pipe-mode"],
    )
    return next((command for command in known if shutil.which(command[0])), None)


def as_plain_speech(text: str) -> bytes:
    """Voices obey commands between [[ and ]], after Ctrl+A, and on lines that begin with !-!."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return f" {printable.replace('[', '[ ')}\n".encode()


class Voice:
    def __init__(self, complain: Callable[[str], None]) -> None:
        self._complain = complain
        self._waiting: queue.Queue[tuple[int, str, bool] | None] = queue.Queue()
        self._newest = 0
        self._fleeting: subprocess.Popen[bytes] | None = None
        self._thread: threading.Thread | None = None
        self._failed = False

    def say(self, text: str, *, fleeting: bool = False) -> None:
        """Anything new cuts `fleeting` speech short. What the user says is always spoken to its end, in order."""
        self._cut_short()
        if self._waiting.qsize() < MAX_WAITING:
            self._waiting.put((self._newest, text, fleeting))
        if not self._thread:
            self._thread = threading.Thread(target=self._serve, name="speech", daemon=True)
            self._thread.start()

    def close(self) -> None:
        self._cut_short()
        self._waiting.put(None)

    def _cut_short(self) -> None:
        self._newest += 1
        if process := self._fleeting:
            with contextlib.suppress(OSError):
                process.terminate()

    def _serve(self) -> None:
        for number, text, fleeting in iter(self._waiting.get, None):
            if fleeting and number != self._newest:
                continue
            try:
                self._speak(text, fleeting)
                self._failed = False
            except BreathclickError as error:
                if not self._failed:
                    self._complain(str(error))
                self._failed = True

    def _speak(self, text: str, fleeting: bool) -> None:
        if not (command := voice_command()):
            raise BreathclickError("There is no voice to speak with; install espeak-ng.")
        with start_program(command, hidden=True, piped=True) as process:
            self._fleeting = process if fleeting else None
            try:
                process.communicate(as_plain_speech(text), LONGEST_S)
            except subprocess.TimeoutExpired:
                process.kill()
        if process.returncode and not fleeting:
            raise BreathclickError("The voice could not speak; check that a loudspeaker is connected.")

"""Speech through the system's own voice. The text is never read as a command."""

import contextlib
import queue
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator

from breathclick.core.errors import BreathclickError
from breathclick.outputs.programs import start_program

MAX_WAITING = 20
LONGEST_S = 300
LOOK_EVERY_S = 0.03
CANNOT_SPEAK = "The voice could not speak; check that a loudspeaker is connected."
_COMMANDS = (
    *([["say", "-f", "-"]] if sys.platform == "darwin" else []),
    ["espeak-ng", "-b", "1", "--stdin"],
    ["espeak", "-b", "1", "--stdin"],
    ["spd-say", "--wait", "--pipe-mode"],
)

Speak = Callable[[str, Callable[[], bool]], None]  # it returns at the end of the text, or once the callable says so


@contextlib.contextmanager
def open_voice() -> Iterator[tuple[str, Speak]]:
    """Its name, and the way to speak, for this thread."""
    if sys.platform == "win32":
        from breathclick.outputs.audio.windows_voice import windows_voice

        with windows_voice() as voice:
            yield voice
    elif command := next((command for command in _COMMANDS if shutil.which(command[0])), None):
        yield command[0], lambda text, is_over: _run(command, text, is_over)
    else:
        raise BreathclickError("There is no voice for `say` and the spoken menu; install the package espeak-ng.")


def check_voice() -> str:
    with open_voice() as (name, _):
        return name


def _run(command: list[str], text: str, is_over: Callable[[], bool]) -> None:
    with start_program(command, hidden=True, piped=True) as process:
        given: bytes | None = as_plain_speech(text)
        while process.returncode is None:
            if is_over():
                process.kill()
                return
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.communicate(given, LOOK_EVERY_S)
            given = None
    if process.returncode:
        raise BreathclickError(CANNOT_SPEAK)


def as_plain_speech(text: str) -> bytes:
    """Voices obey commands between [[ and ]], after Ctrl+A, and on lines that begin with !-!."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return f" {printable.replace('[', '[ ')}\n".encode()


class Voice:
    def __init__(self, complain: Callable[[str], None]) -> None:
        self._complain = complain
        self._waiting: queue.Queue[tuple[int, str, bool] | None] = queue.Queue()
        self._newest = 0
        self._thread: threading.Thread | None = None
        self._failed = False

    def say(self, text: str, *, fleeting: bool = False) -> None:
        """Anything new cuts `fleeting` speech short. What the user says is always spoken to its end, in order."""
        self._newest += 1
        if self._waiting.qsize() < MAX_WAITING:
            self._waiting.put((self._newest, text, fleeting))
        if not self._thread:
            self._thread = threading.Thread(target=self._serve, name="speech", daemon=True)
            self._thread.start()

    def close(self) -> None:
        self._newest += 1
        self._waiting.put(None)

    def _serve(self) -> None:
        """The voice stays loaded, since loading it can take longer than a scanner's step."""
        speak: Speak | None = None
        with contextlib.ExitStack() as loaded:
            for number, text, fleeting in iter(self._waiting.get, None):
                try:
                    speak = speak or loaded.enter_context(open_voice())[1]
                    self._speak(speak, number, text, fleeting)
                    self._failed = False
                except BreathclickError as error:
                    speak = None
                    loaded.close()
                    if not self._failed:
                        self._complain(str(error))
                    self._failed = True

    def _speak(self, speak: Speak, number: int, text: str, fleeting: bool) -> None:
        deadline = time.monotonic() + LONGEST_S

        def is_over() -> bool:
            return (fleeting and number != self._newest) or time.monotonic() > deadline

        if not is_over():
            speak(text, is_over)

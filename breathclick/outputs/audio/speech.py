"""Speech through the system's own voice. The text is never read as a command."""

import contextlib
import queue
import re
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from functools import cache

from breathclick.control.language import ENGLISH, system_language
from breathclick.core.errors import BreathclickError
from breathclick.outputs.programs import start_program

MAX_WAITING = 20
LONGEST_S = 300
LOOK_EVERY_S = 0.03
CANNOT_SPEAK = "The voice could not speak; check that a loudspeaker is connected."
_COMMANDS = (  # each with its option for the language
    *([(["say", "-f", "-"], "-v")] if sys.platform == "darwin" else []),
    (["espeak-ng", "-b", "1", "--stdin"], "-v"),
    (["espeak", "-b", "1", "--stdin"], "-v"),
    (["spd-say", "--wait", "--pipe-mode"], "-l"),
)

# Takes a text and its language's code. It returns at the end of the text, or once the callable says so.
Speak = Callable[[str, str, Callable[[], bool]], None]


@contextlib.contextmanager
def open_voice() -> Iterator[tuple[str, Speak]]:
    """Its name, and the way to speak, for this thread."""
    if sys.platform == "win32":
        from breathclick.outputs.audio.windows_voice import windows_voice

        with windows_voice() as voice:
            yield voice
    elif found := next((one for one in _COMMANDS if shutil.which(one[0][0])), None):
        command, option = found

        def speak(text: str, language: str, is_over: Callable[[], bool]) -> None:
            voice = _mac_voice(language) if command[0] == "say" else language
            _run([*command, option, voice] if voice else command, text, is_over)

        yield command[0], speak
    else:
        raise BreathclickError("There is no voice for `say` and the spoken menu; install the package espeak-ng.")


@cache
def _mac_voice(language: str) -> str:
    """Empty for the system's own voice, which speaks the system's language."""
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        listed = subprocess.run(["say", "-v", "?"], capture_output=True, text=True, timeout=10, check=True).stdout
        if language != system_language() and (found := re.search(rf"^(.+?) +{language}_\w+ +#", listed, re.MULTILINE)):
            return found[1]
    return ""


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
        self._waiting: queue.Queue[tuple[int, str, str, bool] | None] = queue.Queue()
        self._newest = 0
        self._thread: threading.Thread | None = None
        self._failed = False

    def say(self, text: str, language: str = ENGLISH, *, fleeting: bool = False) -> None:
        """Anything new cuts `fleeting` speech short. What the user says is always spoken to its end, in order."""
        self._newest += 1
        if self._waiting.qsize() < MAX_WAITING:
            self._waiting.put((self._newest, text, language, fleeting))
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
            for number, text, language, fleeting in iter(self._waiting.get, None):
                try:
                    speak = speak or loaded.enter_context(open_voice())[1]
                    self._speak(speak, number, text, language, fleeting)
                    self._failed = False
                except BreathclickError as error:
                    speak = None
                    loaded.close()
                    if not self._failed:
                        self._complain(str(error))
                    self._failed = True

    def _speak(self, speak: Speak, number: int, text: str, language: str, fleeting: bool) -> None:
        deadline = time.monotonic() + LONGEST_S

        def is_over() -> bool:
            return (fleeting and number != self._newest) or time.monotonic() > deadline

        if not is_over():
            speak(text, language, is_over)

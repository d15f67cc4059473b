"""Windows' own voice, SAPI, through comtypes."""

import contextlib
from collections.abc import Callable, Iterator

from breathclick.core.errors import BreathclickError
from breathclick.outputs.audio.speech import CANNOT_SPEAK, LOOK_EVERY_S, Speak
from breathclick.sensors.links.wasapi import com_on_this_thread, import_comtypes

NO_VOICE = "Windows has no voice to speak with; add one under Settings, Time & language, Speech."
_ASYNC, _PURGE, _NOT_XML = 1, 2, 16


@contextlib.contextmanager
def windows_voice() -> Iterator[tuple[str, Speak]]:
    with com_on_this_thread():
        comtypes = import_comtypes()
        failures = OSError, AttributeError, comtypes.COMError
        try:
            from comtypes.client import CreateObject

            voices = [CreateObject("SAPI.SpVoice", dynamic=True)]
            name = str(voices[0].Voice.GetDescription())
        except failures as error:
            raise BreathclickError(NO_VOICE) from error

        def speak(text: str, is_over: Callable[[], bool]) -> None:
            try:
                voices[0].Speak(text, _ASYNC | _NOT_XML)
                while not voices[0].WaitUntilDone(round(1000 * LOOK_EVERY_S)):
                    if is_over():
                        voices[0].Speak("", _ASYNC | _PURGE)
                        return
            except failures as error:
                raise BreathclickError(CANNOT_SPEAK) from error

        try:
            yield name, speak
        finally:
            voices.clear()  # it must be released while COM still runs

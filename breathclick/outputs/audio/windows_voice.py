"""Windows' own voice, SAPI, through comtypes."""

import contextlib
from collections.abc import Callable, Iterator

from breathclick.control.language import languages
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
            listed = voices[0].GetVoices()
            tokens = [voices[0].Voice, *map(listed.Item, range(listed.Count))]  # the user's own choice first
            del listed
        except failures as error:
            raise BreathclickError(NO_VOICE) from error

        def speak(text: str, language: str, is_over: Callable[[], bool]) -> None:
            with contextlib.suppress(*failures, ValueError):
                wanted = languages()[language].windows_id
                fitting = (
                    one for one in tokens if int(one.GetAttribute("Language").split(";")[0], 16) & 0x3FF == wanted
                )
                voices[0].Voice = next(fitting, tokens[0])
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
            tokens.clear()
            voices.clear()  # it must be released while COM still runs

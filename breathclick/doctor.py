"""Looks for whatever stands in the way, and gives the fix for each thing. It presses nothing and plays nothing."""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from breathclick.control.mappings.bindings import bind
from breathclick.control.mappings.library import Library
from breathclick.core.errors import BreathclickError
from breathclick.core.folders import user_folder
from breathclick.core.kinds import Gesture, SensorKind
from breathclick.core.storage import save_error
from breathclick.gestures.pipeline import open_recogniser
from breathclick.gestures.profile.loading import profile_path, read_profile
from breathclick.gestures.profile.profile import Profile
from breathclick.outputs.audio.speech import check_voice
from breathclick.outputs.audio.volume import volume_problem
from breathclick.outputs.desktops.choice import choose_backend, on_wayland
from breathclick.process.instance import is_running
from breathclick.process.logs import log_path
from breathclick.sensors.catalogue import FAMILIES
from breathclick.sensors.driver import UnavailableError
from breathclick.sensors.sources import open_source
from breathclick.userdata.profiles import open_named_profile, open_persons_profile
from breathclick.userdata.settings import Settings, load_settings

LEAST_FREE_BYTES = 20 * 1024 * 1024
SCAN_S = 1.0
_BLUETOOTH_FAMILIES = ("polar", "muse", "uart", "healthypi", "vernier")
_EVERYWHERE = "Some full-screen games read the keyboard directly and ignore it too: play them in a window."
_OUT_OF_REACH = {
    "win32": "Windows keeps input from programs that run as administrator, from its permission prompts and from the"
    " lock screen. Start such programs normally, and switch the screen lock off. Start and the notifications cover"
    " the pointer's lines: work them with the menu's page Start and notifications.",
    "darwin": "macOS keeps input from the login window and from its security prompts. Switch the screen lock off.",
    "linux": "breathclick starts after login, so it cannot reach the login screen, and breath cannot type a password"
    " into a lock screen. Log in automatically, and switch the screen lock off.",
}


@dataclass(frozen=True)
class Finding:
    topic: str
    ok: bool
    text: str  # with the fix, unless it is `ok`
    blocks: bool = False  # breath cannot work this computer until it is mended


def check_everything(
    source: str | None = None, profile: str | None = None, mapping: str | None = None
) -> Iterator[Finding]:
    """By default it checks the app's own choices. It takes some seconds."""
    return _Checkup(source, profile, mapping).findings()


class _Checkup:
    def __init__(self, source: str | None, profile: str | None, mapping: str | None) -> None:
        self._asked_profile = profile
        self._settings_finding, settings = _load_settings()
        self._settings = replace(
            settings,
            source=source or settings.source,
            profile=profile or settings.profile,
            mapping=mapping or settings.mapping,
        )
        self._sensor = None if source else settings.sensor
        self._family = self._settings.source.partition(":")[0].strip().lower()
        self._working, self._doubtful = frozenset(Gesture), frozenset[Gesture]()

    def findings(self) -> Iterator[Finding]:
        yield self._settings_finding
        checks: list[tuple[str, Callable[[], str], bool]] = [
            ("Folder", _folder, False),
            ("Display", _display, True),
            ("Permissions", self._permissions, True),
            ("Restarts", _restarts, False),
            ("Audio input", _microphones, self._family == "mic"),
            ("Audio output", _loudspeaker, False),
            ("Speech", _speech, False),
            ("Bluetooth", _bluetooth, self._family in _BLUETOOTH_FAMILIES),
            ("Sensor", self._source, bool(self._family)),
            ("Profile", self._profile, bool(self._asked_profile)),
            ("Recogniser", self._recogniser, True),
            ("Mapping", self._mapping, True),
            ("Lifelines", self._lifelines, False),
            ("Driver", _driver, False),
            ("Out of reach", lambda: f"{_OUT_OF_REACH.get(sys.platform, _OUT_OF_REACH['linux'])} {_EVERYWHERE}", False),
        ]
        for topic, check, needed in checks:
            try:
                yield Finding(topic, True, check())
            except (BreathclickError, UnavailableError) as problem:
                yield Finding(topic, False, str(problem), needed)
            except Exception as error:  # one broken library must not hide the other findings
                yield Finding(topic, False, f"The check failed ({error}); install breathclick again.", needed)

    @cached_property
    def _kind(self) -> SensorKind | None:
        try:
            return open_source(self._settings.source, self._sensor).kind
        except BreathclickError:
            return None

    def _permissions(self) -> str:
        backend = choose_backend()
        if not backend.asks_consent:
            backend.open().close()
        port = self._settings.source.partition(":")[2].partition(",")[0].lstrip("=")
        if self._family == "serial" and os.access(port, os.F_OK) and not os.access(port, os.R_OK | os.W_OK):
            raise BreathclickError(f"You may not open {port}; run `sudo usermod -aG dialout $USER` and log in again.")
        consent = ", once somebody has agreed in the desktop's dialog" * backend.asks_consent
        return f"breathclick may press keys and move the pointer, through {backend.words}{consent}."

    def _source(self) -> str:
        if not self._family:
            raise BreathclickError("None has been chosen; start `breathclick`, or see `breathclick devices`.")
        kind = open_source(self._settings.source, self._sensor).kind
        title = FAMILIES[self._family].title if self._family in FAMILIES else self._family
        return f"{self._settings.source} is chosen ({title}, {kind}); `breathclick monitor` shows its signal."

    def _profile(self) -> str:
        name = self._settings.profile
        if not self._asked_profile and not profile_path(name).exists():
            raise BreathclickError(f'"{name}" is not calibrated, so gestures work less well; calibrate in the app.')
        open_profile = open_named_profile if self._asked_profile else open_persons_profile
        stored = read_profile(name)
        opened = open_profile(name, self._kind or stored.value.kind)
        self._working, self._doubtful = opened.profile.working, opened.profile.doubtful
        if notice := stored.notice or opened.notice:
            raise BreathclickError(notice)
        if not opened.profile.takes:
            raise BreathclickError(f'"{name}" is not calibrated for the {opened.profile.kind} sensor; calibrate it.')
        return f'"{name}" is calibrated for the {opened.profile.kind} sensor. {opened.profile.summary}'

    def _recogniser(self) -> str:
        from breathclick.breath.front_ends import open_front_end

        kinds = [self._kind] if self._kind else list(SensorKind)
        for kind in kinds:
            open_front_end(kind)
            open_recogniser(kind, Profile(kind))
        return f"The models for {', '.join(kinds)} load."

    def _mapping(self) -> str:
        library = Library(self._settings.mapping)
        if library.notices:
            raise BreathclickError("\n".join(library.notices))
        return f"{library.catalogue.mappings[library.start].title} is in use, and every mapping and menu can be read."

    def _lifelines(self) -> str:
        library = Library(self._settings.mapping, fall_back=True)
        reliable = self._working - self._doubtful or self._working
        if warnings := bind(library.catalogue.mappings[library.start], reliable, self._working - reliable).warnings:
            raise BreathclickError(" ".join(warnings))
        return "With this mapping and profile, breath can pause, resume and call for help."


def _load_settings() -> tuple[Finding, Settings]:
    try:
        loaded = load_settings()
    except (BreathclickError, OSError) as error:
        return Finding("Settings", False, str(error)), Settings()
    return Finding("Settings", not loaded.notice, loaded.notice or "They can be read."), loaded.value


def _folder() -> str:
    folder = user_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"probe")
    except OSError as error:
        raise save_error(folder / "settings.toml", error) from error
    if shutil.disk_usage(folder).free < LEAST_FREE_BYTES:
        raise BreathclickError(f"The disk that holds {folder} is nearly full; free some space.")
    return f"Your files are in {folder}."


def _display() -> str:
    if on_wayland() and not os.environ.get("DISPLAY"):
        raise BreathclickError("The menu, pointer and keyboard cannot be shown without XWayland; install it.")
    if sys.platform != "linux":
        return "There is a desktop."
    if not os.environ.get("DISPLAY"):
        raise BreathclickError("There is no display; start breathclick from the desktop, or set DISPLAY.")
    from Xlib.display import Display

    try:
        Display().close()
    except Exception as error:  # Xlib has no one root for its errors
        raise BreathclickError("The display does not answer; start breathclick from the desktop.") from error
    return f"{'XWayland' if on_wayland() else 'X11'} answers on {os.environ['DISPLAY']}."


def _restarts() -> str:
    warning = ""
    with contextlib.suppress(BreathclickError):  # it is named under Permissions
        warning = choose_backend().warning
    if warning:
        raise BreathclickError(warning)
    return "The desktop does not ask for consent at each start."


def _microphones() -> str:
    from breathclick.sensors.links.audio import list_microphones

    names = [microphone.name for microphone in list_microphones() if microphone.is_offered]
    if not names:
        raise BreathclickError("No microphone was found; plug one in, and allow its use in the privacy settings.")
    return f"Found {', '.join(names)}."


def _loudspeaker() -> str:
    from breathclick.sensors.links.audio import portaudio

    if problem := volume_problem():
        raise BreathclickError(problem)
    with portaudio() as sounddevice:
        try:
            return f"The alarm sounds through {sounddevice.query_devices(kind='output')['name']}."
        except (sounddevice.PortAudioError, ValueError) as error:
            raise BreathclickError("There is no loudspeaker, so the alarm would be silent; connect one.") from error


def _speech() -> str:
    return f"{check_voice()} speaks."


def _bluetooth() -> str:
    from breathclick.sensors.links.ble import run_bluetooth, scan

    run_bluetooth(scan(SCAN_S, []), SCAN_S + 10)
    return "It is switched on."


def _driver() -> str:
    return ("It is running." if is_running() else "It is not running.") + f" Its log is {log_path()}."

"""The names of keys and buttons, and the many ways in which people spell them."""

import re
from enum import StrEnum

from breathclick.control.toml_values import BadValueError, read_text, squeeze, suggest

MAX_KEYS_TOGETHER = 6

# `primary` and `switcher` are cmd on macOS, and ctrl and alt elsewhere, so that one file serves on every system.
MODIFIERS = ("ctrl", "alt", "shift", "cmd", "alt_gr", "primary", "switcher")
NAMED_KEYS = (
    *("left", "right", "up", "down", "page_up", "page_down", "home", "end"),
    *("space", "enter", "tab", "esc", "backspace", "delete", "insert", "menu", "caps_lock", "print_screen"),
    *("play_pause", "next_track", "previous_track", "volume_up", "volume_down", "mute"),
    *(f"f{number}" for number in range(1, 21)),
    *MODIFIERS,
)
_OTHER_SPELLINGS = {
    "ctrl": "control ctl strg \u2303",
    "alt": "option opt \u2325",
    "cmd": "command win windows super meta \u2318",
    "shift": "\u21e7",
    "left": "leftarrow arrowleft \u2190",
    "right": "rightarrow arrowright \u2192",
    "up": "uparrow arrowup \u2191",
    "down": "downarrow arrowdown \u2193",
    "page_up": "pgup",
    "page_down": "pgdn pgdown",
    "space": "spacebar",
    "enter": "return",
    "esc": "escape",
    "delete": "del",
    "insert": "ins",
    "print_screen": "prtsc",
    "play_pause": "play mediaplaypause",
    "next_track": "medianext",
    "previous_track": "mediaprevious",
    "volume_up": "mediavolumeup",
    "volume_down": "mediavolumedown",
    "mute": "volumemute mediavolumemute",
    "+": "plus",
    "-": "minus",
}
_BY_SPELLING = {name.replace("_", ""): name for name in NAMED_KEYS} | {
    spelling: name for name, spellings in _OTHER_SPELLINGS.items() for spelling in spellings.split()
}


class Button(StrEnum):
    """Spelled unlike any key, so that keys and buttons can share one ledger."""

    LEFT = "left_button"
    RIGHT = "right_button"
    MIDDLE = "middle_button"

    @property
    def side(self) -> str:
        return self.value.removesuffix("_button")


_BUTTON_SPELLINGS = ("{}button", "{}click", "{}mouse", "mouse{}")
_BUTTONS = {spelling.format(button.side): button.value for button in Button for spelling in _BUTTON_SPELLINGS}


def input_name(*inputs: str) -> str:
    """Keys or a button as the user reads them, such as "Ctrl+Page down"."""
    return "+".join(name.replace("_", " ").capitalize() if len(name) > 1 else name for name in inputs)


def read_inputs(value: object) -> tuple[str, ...]:
    """A button, or keys, for holding down. A capital letter means its key, and no Shift."""
    if not isinstance(value, str):
        return read_keys(value)
    button = _BUTTONS.get(squeeze(value))
    return (button,) if button else read_keys(value.lower() if value.isascii() else value)


def read_keys(value: object) -> tuple[str, ...]:
    """The keys of a combination such as "Ctrl + C"."""
    written = str(value) if type(value) is int and 0 <= value <= 9 else read_text(value)
    written = "space" if written == " " else written.strip()
    parts = [part.strip() for part in re.sub(r"(^|\+)\s*\+$", r"\1plus", written).split("+")]
    if not all(parts):
        raise BadValueError("a key is missing.", 'Write one key, or several joined by +, such as "ctrl+c".')
    if len(parts) > MAX_KEYS_TOGETHER:
        raise BadValueError("too many keys are pressed together.", f"Use at most {MAX_KEYS_TOGETHER}.")
    keys = [_read_key(part) for part in parts]
    if len(keys) > 1:  # people write Ctrl+C for the key that is marked C, and mean no Shift by it
        keys = [key.lower() if len(key.lower()) == len(key) else key for key in keys]
    return tuple(dict.fromkeys(keys))


def _read_key(part: str) -> str:
    if name := _BY_SPELLING.get(squeeze(part)):
        return name
    if len(part) == 1 and part.isprintable():
        return part
    if re.match(r"(?i)(ctrl|alt|shift|cmd)[\s-]", part):
        fix = 'Join keys with +, such as "ctrl+c".'
    else:
        fix = suggest(part, NAMED_KEYS, 'Use one character or a name such as "enter"; to type words, use text.')
    raise BadValueError(f'there is no key called "{part[:40]}".', fix)

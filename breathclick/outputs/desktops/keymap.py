"""Which keys give a symbol under a keyboard layout, as libxkbcommon works it out. Key codes are those of X11."""

import ctypes
import weakref
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from ctypes import c_char_p, c_int, c_uint32, c_void_p
from functools import cache

from breathclick.core.errors import BreathclickError

Stroke = tuple[int, ...]  # the codes of any modifiers, and then of the key

KERNEL_OFFSET = 8  # an X11 key code less this is the kernel's
CAPS_LOCK_MASK, NUM_LOCK_MASK = 2, 16
_CODES = range(KERNEL_OFFSET + 1, 256)
_LAST_ORDINARY_CODE = 132  # keys beyond it, such as a keypad's brackets, are unknown to many programs
_KEYPAD, _LAYOUT_SWITCHES = range(0xFF80, 0xFFBE), range(0xFE06, 0xFE10)
_DEPRESSED = 1
_KEYSYM_NAMES = {
    **{"left": "Left", "right": "Right", "up": "Up", "down": "Down", "home": "Home", "end": "End"},
    **{"page_up": "Prior", "page_down": "Next", "space": "space", "enter": "Return", "tab": "Tab", "esc": "Escape"},
    **{"backspace": "BackSpace", "delete": "Delete", "insert": "Insert", "menu": "Menu", "caps_lock": "Caps_Lock"},
    **{"print_screen": "Print", "play_pause": "XF86AudioPlay", "mute": "XF86AudioMute"},
    **{"next_track": "XF86AudioNext", "previous_track": "XF86AudioPrev"},
    **{"volume_up": "XF86AudioRaiseVolume", "volume_down": "XF86AudioLowerVolume"},
    **{"ctrl": "Control_L", "primary": "Control_L", "alt": "Alt_L", "switcher": "Alt_L", "shift": "Shift_L"},
    **{"cmd": "Super_L", "alt_gr": "ISO_Level3_Shift", "level_five": "ISO_Level5_Shift"},
    **{f"f{number}": f"F{number}" for number in range(1, 21)},
}
_DEAD_KEYS = dict(enumerate("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328", 0xFE50))
_DEAD_NAMES = {f"dead {accent}": symbol for symbol, accent in _DEAD_KEYS.items()}
_LEVELS = ((), ("shift",), ("alt_gr",), ("shift", "alt_gr"), ("level_five",), ("shift", "level_five"))
_SIGNATURES = {  # the result, and then the arguments
    "context_new": (c_void_p, c_int),
    "keymap_new_from_string": (c_void_p, c_void_p, c_char_p, c_int, c_int),
    "keymap_num_layouts": (c_uint32, c_void_p),
    "keymap_unref": (None, c_void_p),
    "state_new": (c_void_p, c_void_p),
    "state_unref": (None, c_void_p),
    "state_update_mask": (c_int, c_void_p, *[c_uint32] * 6),
    "state_update_key": (c_int, c_void_p, c_uint32, c_int),
    "state_serialize_mods": (c_uint32, c_void_p, c_int),
    "state_key_get_one_sym": (c_uint32, c_void_p, c_uint32),
    "keysym_from_name": (c_uint32, c_char_p, c_int),
    "keysym_to_utf32": (c_uint32, c_uint32),
    "utf32_to_keysym": (c_uint32, c_uint32),
}


def system_library(name: str, package: str) -> ctypes.CDLL:
    try:
        return ctypes.CDLL(name)
    except OSError as error:
        raise BreathclickError(f"Pressing keys needs {name}; install the package {package}.") from error


@cache
def _xkb() -> ctypes.CDLL:
    library = system_library("libxkbcommon.so.0", "libxkbcommon0")
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, f"xkb_{name}")
        function.restype, function.argtypes = result, arguments
    return library


@cache
def xkb_context() -> c_void_p:
    return c_void_p(_xkb().xkb_context_new(0))


def keysym_of(name: str) -> int:
    """Of a named key, a character, or "dead " and a combining accent."""
    if name in _DEAD_NAMES:
        return _DEAD_NAMES[name]
    if len(name) == 1:
        return int(_xkb().xkb_utf32_to_keysym(ord(name)))
    return int(_xkb().xkb_keysym_from_name(_KEYSYM_NAMES[name].encode(), 0))


def keymap_text(symbols: str, more_keys: str = "") -> str:
    """For a layout such as "us", from the system's files."""
    sections = 'xkb_keycodes {include "evdev"}; xkb_types {include "complete"}; xkb_compat {include "complete"};'
    return f'xkb_keymap {{ {sections} xkb_symbols {{ include "pc+{symbols}+inet(evdev)" {more_keys} }}; }};'


class Keymap:
    def __init__(self, source: str | int | None) -> None:
        """From a keymap's text, or the address of one that libxkbcommon has made."""
        if isinstance(source, str):
            source = _xkb().xkb_keymap_new_from_string(xkb_context(), source.encode(), 1, 0)
        if not source:
            raise BreathclickError(
                "The keyboard layout cannot be read; install the package xkb-data, or choose another."
            )
        self._keymap = source
        weakref.finalize(self, _xkb().xkb_keymap_unref, source)
        self.layouts = int(_xkb().xkb_keymap_num_layouts(source))

    def strokes(self, layout: int = 0, without: Collection[int] = ()) -> dict[str, Stroke]:
        """For every named key, character and dead key that the layout has, the simplest way to it."""
        found: dict[str, Stroke] = {}
        for each in (layout, 0):  # a later layout often leaves its modifiers to the first
            plain = {symbol: code for code, symbol in reversed(self._symbols(each, (), without))}
            found = {name: (plain[keysym_of(name)],) for name in _KEYSYM_NAMES if keysym_of(name) in plain} | found
        candidates = []
        for names in (names for names in _LEVELS if found.keys() >= set(names)):
            modifiers = tuple(found[name][0] for name in names)
            for code, symbol in self._symbols(layout, modifiers, without):
                number = 0 if symbol in _KEYPAD else _xkb().xkb_keysym_to_utf32(symbol)
                if number >= ord(" ") or symbol in _DEAD_KEYS:
                    name = chr(number) if number else f"dead {_DEAD_KEYS[symbol]}"
                    candidates.append((code > _LAST_ORDINARY_CODE, len(modifiers), name, (*modifiers, code)))
        return found | {name: stroke for *_, name, stroke in sorted(candidates, reverse=True)}

    def mask_of(self, code: int) -> int:
        """The modifiers that this key sets while it is down."""
        with self._state(0, 0) as state:
            _xkb().xkb_state_update_key(state, code, 1)
            return int(_xkb().xkb_state_serialize_mods(state, _DEPRESSED))

    def switches_layout(self, code: int, mask: int, layout: int) -> bool:
        """As Shift does while Alt is down, where Alt+Shift is the way to the next layout."""
        with self._state(layout, mask) as state:
            return _xkb().xkb_state_key_get_one_sym(state, code) in _LAYOUT_SWITCHES

    def _symbols(self, layout: int, modifiers: Stroke, without: Collection[int]) -> list[tuple[int, int]]:
        with self._state(layout, 0) as state:
            for code in modifiers:
                _xkb().xkb_state_update_key(state, code, 1)
            return [(code, _xkb().xkb_state_key_get_one_sym(state, code)) for code in _CODES if code not in without]

    @contextmanager
    def _state(self, layout: int, mask: int) -> Iterator[int]:
        state = _xkb().xkb_state_new(self._keymap)
        try:
            _xkb().xkb_state_update_mask(state, mask, 0, 0, 0, 0, layout)
            yield state
        finally:
            _xkb().xkb_state_unref(state)

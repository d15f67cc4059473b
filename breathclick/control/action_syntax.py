"""Actions to and from the way they are written in TOML.

An error here is two lines, a cause and a fix. `TomlFile.at` puts the file, the line and its text around them.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import TypeVar, assert_never

from breathclick.control import actions as a
from breathclick.control.actions import Action, Actions, Button, Command
from breathclick.control.key_names import read_keys, squeeze, suggest
from breathclick.control.mappings.toml_file import KeyPath, TomlFile
from breathclick.core.errors import BreathclickError

T = TypeVar("T")

MAX_ACTIONS = 100
MAX_TEXT_CHARACTERS = 2000
MAX_ARGUMENTS = 100
MAX_NOTCHES = 100
MAX_MOVE_PX = 10_000

_CLICKS = {button.side: a.Click(button) for button in Button} | {"double": a.Click(count=2)}
_BUTTONS = {
    spelling.format(button.side): button.value
    for button in Button
    for spelling in ("{}button", "{}click", "{}mouse", "mouse{}")
}
_DIRECTIONS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}


def read_actions(file: TomlFile, place: KeyPath, value: object) -> Actions:
    """One action in braces, or a list of them."""
    if not isinstance(value, list):
        return (read_table(file, place, value),)
    if len(value) > MAX_ACTIONS:
        raise file.error(place, f"this list has {len(value)} actions.", f"Use at most {MAX_ACTIONS}.")
    return tuple(read_table(file, (*place, index), item) for index, item in enumerate(value))


def read_table(file: TomlFile, place: KeyPath, value: object) -> Action:
    if not isinstance(value, dict) or not value:
        raise file.error(place, "this is not an action.", 'Write it in braces, such as { key = "right" }.')
    fields = file.fields(place, value, tuple(_READERS), "action")
    if len(fields) > 1:
        fix = 'Give each its own braces, in a list: [{ key = "a" }, { key = "b" }].'
        raise file.error(place, f"{' and '.join(fields)} share one pair of braces.", fix)
    ((kind, written),) = fields.items()
    with file.at((*place, kind)):
        return read_action(kind, written)


def read_action(kind: str, written: object) -> Action:
    return _READERS[kind](written)


def write_action(action: Action) -> tuple[str, object]:
    """The kind and value from which `read_action` gives `action` again."""
    match action:
        case a.PressKeys(keys):
            return "key", "+".join(keys)
        case a.TypeText(text):
            return "text", text
        case a.Click(button, count):
            return "click", "double" if count == 2 else button.side
        case a.Hold(inputs):
            return "hold", "+".join(inputs)
        case a.Scroll(right, down):
            return "scroll", direction_words(right, down) or [right, -down]
        case a.Move(right_px, down_px):
            return "move", direction_words(right_px, down_px) or [right_px, down_px]
        case a.Say(text):
            return "say", text
        case a.Run(arguments):
            return "run", list(arguments)
        case a.SwitchMapping(name):
            return "mapping", name
        case a.Do(command):
            return "do", command.value
    assert_never(action)


def direction_words(right: int, down: int) -> str | None:
    """Such as "down 3", or None for a diagonal."""
    size = abs(right + down)
    return next(
        (f"{name} {size}" for name, (x, y) in _DIRECTIONS.items() if (x * size, y * size) == (right, down)), None
    )


def read_text(written: object, limit: int = MAX_TEXT_CHARACTERS) -> str:
    if not isinstance(written, str) or not written:
        raise BreathclickError('some text is needed here.\nWrite it in quotes, "like this".')
    if len(written) > limit:
        raise BreathclickError(f"this text has {len(written):,} characters.\nUse at most {limit:,}.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in re.sub(r"[\n\t]", "", written)):
        raise BreathclickError("this text holds a control character.\nWrite each backslash twice.")
    return unicodedata.normalize("NFC", written)


def _choose(written: object, choices: Mapping[str, T], kind: str) -> T:
    word = read_text(written)
    for name, choice in choices.items():
        if squeeze(name) == squeeze(word):
            return choice
    fix = suggest(word, choices, f"Choose from {', '.join(choices)}.")
    raise BreathclickError(f'{kind} cannot be "{word[:40]}".\n{fix}')


def _key_text(written: object) -> str:
    return str(written) if type(written) is int and 0 <= written <= 9 else read_text(written)


def _hold(written: object) -> a.Hold:
    text = _key_text(written)
    button = _BUTTONS.get(squeeze(text))
    return a.Hold((button,) if button else read_keys(text.lower() if text.isascii() else text))


def _offset(written: object, usual: int, limit: int, up_is_positive: bool) -> tuple[int, int]:
    if isinstance(written, str) and (found := re.fullmatch(r"\s*([a-zA-Z]+)\s*([0-9]{1,9})?\s*", written)):
        right, down = (unit * int(found[2] or usual) for unit in _choose(found[1], _DIRECTIONS, "the direction"))
    elif isinstance(written, list) and [type(number) for number in written] == [int, int]:
        right, down = written[0], -written[1] if up_is_positive else written[1]
    else:
        raise BreathclickError(
            f'a direction is needed here.\nWrite "down", "left {usual}" or two whole numbers, [x, y].'
        )
    if max(abs(right), abs(down)) > limit:
        raise BreathclickError(f"that is too far for one action.\nUse at most {limit:,}.")
    return right, down


def _scroll(written: object) -> a.Scroll:
    return a.Scroll(*_offset([0, written] if type(written) is int else written, 3, MAX_NOTCHES, up_is_positive=True))


def _run(written: object) -> a.Run:
    if not (isinstance(written, list) and written and written[0] and all(isinstance(part, str) for part in written)):
        fix = 'Write the program and each argument in quotes of its own: ["firefox", "--new-window"].'
        raise BreathclickError(f"run takes a list, never a command line.\n{fix}")
    if len(written) > MAX_ARGUMENTS:
        raise BreathclickError(f"this program has {len(written)} arguments.\nUse at most {MAX_ARGUMENTS}.")
    for index, part in enumerate(written):
        is_path = index == 0 or re.match(r"[A-Za-z]:", part)
        if re.search(r"[\x00-\x1f]" if is_path else r"\x00", part):  # "C:\new" is valid TOML, and holds a line break
            raise BreathclickError("a backslash here was read as a control character.\nWrite each backslash twice.")
    return a.Run(tuple(written))


_READERS: dict[str, Callable[[object], Action]] = {
    "key": lambda written: a.PressKeys(read_keys(_key_text(written))),
    "text": lambda written: a.TypeText(read_text(written)),
    "click": lambda written: _choose(written, _CLICKS, "click"),
    "hold": _hold,
    "scroll": _scroll,
    "move": lambda written: a.Move(*_offset(written, 20, MAX_MOVE_PX, up_is_positive=False)),
    "say": lambda written: a.Say(read_text(written)),
    "run": _run,
    "mapping": lambda written: a.SwitchMapping(read_text(written, 200).strip()),
    "do": lambda written: a.Do(_choose(written, {command.value: command for command in Command}, "do")),
}
ACTION_KINDS = tuple(_READERS)

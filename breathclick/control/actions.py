"""Everything that a gesture or a menu item can do, one row each.

A row gives an action's name in TOML, how its value is read and written, its words and its effect. Mapping files, menus,
the editor and the history all work from these rows. To add an action, add its row here, and its effect where that runs:
in `controller.py`, in `outputs/performer.py` for an output, or in `engine/handlers.py` for what the engine does.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from breathclick.control.key_names import Button, input_name, read_inputs, read_keys
from breathclick.control.toml_values import read_arguments, read_choice, read_offset, read_text, write_offset

if TYPE_CHECKING:
    from breathclick.control.controller import Controller

A = TypeVar("A")

MAX_NOTCHES = 100
MAX_MOVE_PX = 10_000


@dataclass(frozen=True)
class PressKeys:
    """Goes down in order and up in reverse. Each is a name from `NAMED_KEYS` or one character."""

    keys: tuple[str, ...]


@dataclass(frozen=True)
class TypeText:
    text: str


@dataclass(frozen=True)
class Click:
    button: Button = Button.LEFT
    count: int = 1


@dataclass(frozen=True)
class Hold:
    """Latches keys or a button down, or lets them up if they are down already."""

    inputs: tuple[str, ...]


@dataclass(frozen=True)
class Scroll:
    """In notches of the wheel."""

    right: int = 0
    down: int = 0


@dataclass(frozen=True)
class Move:
    right_px: int = 0
    down_px: int = 0


@dataclass(frozen=True)
class Say:
    text: str


@dataclass(frozen=True)
class Run:
    arguments: tuple[str, ...]


@dataclass(frozen=True)
class Launch:
    name: str  # of an installed program, as the system's own menu shows it


@dataclass(frozen=True)
class SwitchMapping:
    name: str


@dataclass(frozen=True)
class Do:
    """An action that takes no value."""

    name: str  # a key of `DO_ROWS`
    confirmed: bool = False  # the user has answered its row's question


DesktopAction = PressKeys | TypeText | Click | Scroll | Move
OutputAction = DesktopAction | Say | Run | Launch
Action = OutputAction | Hold | SwitchMapping | Do
Actions = tuple[Action, ...]

PAUSE, HELP, MENU, NOTHING, STOP_ALARM = map(Do, ("pause", "help", "menu", "nothing", "stop_alarm"))
CLICKS = {"left": Click(), "right": Click(Button.RIGHT), "middle": Click(Button.MIDDLE), "double": Click(count=2)}


@dataclass(frozen=True)
class DoRow:
    words: str
    effect: Callable[["Controller"], None] | None = None  # None asks the engine
    any_mode: bool = False  # otherwise it is done only while listening, and never during the countdown to help
    needs_screen: bool = False
    question: tuple[str, str] | None = None  # for what is long or hard to undo: a title, and the answer that does it


DO_ROWS = {
    "pause": DoRow("pause or resume", lambda controller: controller.pause_or_go_back(), any_mode=True),
    "help": DoRow("call for help", lambda controller: controller.call_help(), any_mode=True),
    "menu": DoRow("open the menu", lambda controller: controller.open_menu()),
    "repeat": DoRow("repeat the last action", lambda controller: controller.repeat()),
    "release": DoRow("release held keys", lambda controller: controller.release()),
    "nothing": DoRow("nothing", lambda controller: None),
    "targets": DoRow("click a target", lambda controller: controller.open_targets(), needs_screen=True),
    "pointer": DoRow("open the pointer", lambda controller: controller.open_pointer(), needs_screen=True),
    "read": DoRow("open the reading bar", lambda controller: controller.open_reading_bar(), needs_screen=True),
    "programs": DoRow("choose a program", lambda controller: controller.open_programs(), needs_screen=True),
    "windows": DoRow("choose a window", lambda controller: controller.open_windows(), needs_screen=True),
    "bell": DoRow("ring the bell", lambda controller: controller.ring_bell()),
    "keyboard": DoRow("open the keyboard", lambda controller: controller.open_keyboard(), needs_screen=True),
    "undo": DoRow("undo", lambda controller: controller.undo()),
    "faster": DoRow("scan faster", lambda controller: controller.change_speed(faster=True)),
    "slower": DoRow("scan slower", lambda controller: controller.change_speed(faster=False)),
    "recalibrate": DoRow(
        "calibrate again", needs_screen=True, question=("Calibrate again? It takes some minutes.", "Yes, calibrate")
    ),
    "monitor": DoRow("show the monitor", needs_screen=True),
    "close_monitor": DoRow("close the monitor", needs_screen=True),
    "sitting": DoRow("begin a sitting"),
    "rated_sitting": DoRow("begin a sitting with ratings", needs_screen=True),
    "paced": DoRow("begin paced breathing", needs_screen=True),
    "stop_alarm": DoRow("stop the alarm", lambda controller: controller.stop_alarm(), any_mode=True),
}


@dataclass(frozen=True)
class ActionRow(Generic[A]):
    name: str
    type: type[A]
    read: Callable[[object], A]  # from its value in TOML
    write: Callable[[A], object]  # the value from which `read` gives it again
    words: Callable[[A], str]
    effect: Callable[["Controller", A], None]
    private_words: str = ""  # for the log and the history, where `words` would quote the user's text
    editor: tuple[str, str] | None = None  # its title and an example, where the caregiver types its value


def _output(controller: "Controller", action: OutputAction | Hold) -> None:
    controller.output(action)


ROWS: tuple[ActionRow[Any], ...] = (
    ActionRow(
        "key",
        PressKeys,
        read=lambda value: PressKeys(read_keys(value)),
        write=lambda press: "+".join(press.keys),
        words=lambda press: f"press {input_name(*press.keys)}",
        effect=_output,
        editor=("Press a key", "such as space or ctrl+s"),
    ),
    ActionRow(
        "text",
        TypeText,
        read=lambda value: TypeText(read_text(value)),
        write=lambda typing: typing.text,
        words=lambda typing: f'type "{shorten(typing.text, 40)}"',
        effect=_output,
        private_words="type text",
        editor=("Type text", "the text"),
    ),
    ActionRow(
        "click",
        Click,
        read=lambda value: read_choice(value, CLICKS, "click"),
        write=lambda click: "double" if click.count == 2 else click.button.side,
        words=lambda click: "double-click" if click.count == 2 else f"{click.button.side} click",
        effect=_output,
    ),
    ActionRow(
        "hold",
        Hold,
        read=lambda value: Hold(read_inputs(value)),
        write=lambda hold: "+".join(hold.inputs),
        words=lambda hold: f"hold or let go of {input_name(*hold.inputs)}",
        effect=_output,
        editor=("Hold or let go", "such as shift or left button"),
    ),
    ActionRow(
        "scroll",
        Scroll,
        read=lambda value: Scroll(
            *read_offset([0, value] if type(value) is int else value, 3, MAX_NOTCHES, up_is_positive=True)
        ),
        write=lambda scroll: write_offset(scroll.right, scroll.down) or [scroll.right, -scroll.down],
        words=lambda scroll: f"scroll {write_offset(scroll.right, scroll.down) or 'diagonally'}",
        effect=_output,
        editor=("Scroll", "such as down 3"),
    ),
    ActionRow(
        "move",
        Move,
        read=lambda value: Move(*read_offset(value, 20, MAX_MOVE_PX, up_is_positive=False)),
        write=lambda move: write_offset(move.right_px, move.down_px) or [move.right_px, move.down_px],
        words=lambda move: f"move the pointer {write_offset(move.right_px, move.down_px) or 'diagonally'}",
        effect=_output,
        editor=("Move the pointer", "such as left 20"),
    ),
    ActionRow(
        "say",
        Say,
        read=lambda value: Say(read_text(value)),
        write=lambda say: say.text,
        words=lambda say: f'say "{shorten(say.text, 40)}"',
        effect=_output,
        private_words="speak",
        editor=("Say aloud", "the words"),
    ),
    ActionRow(
        "run",
        Run,
        read=lambda value: Run(read_arguments(value)),
        write=lambda run: list(run.arguments),
        words=lambda run: f"run {' '.join(run.arguments)}",
        effect=_output,
        private_words="run a program",
        editor=("Run a program", "the program and its arguments"),
    ),
    ActionRow(
        "launch",
        Launch,
        read=lambda value: Launch(read_text(value, 200).strip()),
        write=lambda launch: launch.name,
        words=lambda launch: f"start {launch.name}",
        effect=_output,
        private_words="start a program",
        editor=("Start an installed program", "its name, such as Firefox"),
    ),
    ActionRow(
        "mapping",
        SwitchMapping,
        read=lambda value: SwitchMapping(read_text(value, 200).strip()),
        write=lambda switch: switch.name,
        words=lambda switch: f"switch to the mapping {switch.name}",
        effect=lambda controller, switch: controller.switch_mapping(switch.name),
    ),
    ActionRow(
        "do",
        Do,
        read=lambda value: read_choice(value, {name: Do(name) for name in DO_ROWS}, "do"),
        write=lambda do: do.name,
        words=lambda do: DO_ROWS[do.name].words,
        effect=lambda controller, do: controller.do(do),
    ),
)
ACTION_KINDS = tuple(row.name for row in ROWS)


def row_of(action: Action) -> ActionRow[Any]:
    return next(row for row in ROWS if isinstance(action, row.type))


def read_action(kind: str, value: object) -> Action:
    action: Action = ROWS[ACTION_KINDS.index(kind)].read(value)
    return action


def write_action(action: Action) -> tuple[str, object]:
    return row_of(action).name, row_of(action).write(action)


def needs_screen(action: Action) -> bool:
    return isinstance(action, Do) and DO_ROWS[action.name].needs_screen


def describe(actions: Actions, *, private: bool = False) -> str:
    """With `private`, leaves out text and arguments, which must reach no log."""
    each = ((private and row_of(action).private_words) or row_of(action).words(action) for action in actions)
    words = ", then ".join(each) or "nothing"
    return words[0].upper() + words[1:]


def label_for(actions: Actions) -> str:
    """For a menu item. A phrase is its own label."""
    match actions:
        case (Say(text) | TypeText(text) | Launch(text),):
            return shorten(text, 60)
    return shorten(describe(actions), 60)


def shorten(text: str, limit: int) -> str:
    line = " ".join(text.split())
    return line if len(line) <= limit else f"{line[: limit - 1]}…"

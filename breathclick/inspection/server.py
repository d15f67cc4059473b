"""The inspector's process. It ends when its parent does."""

import contextlib
import os
import pickle
import sys
from typing import Any, assert_never

from breathclick.control import inquiries as q
from breathclick.core.errors import BreathclickError
from breathclick.inspection.contract import Tree, WindowList
from breathclick.inspection.visibility import in_view
from breathclick.outputs.installed import installed_programs

UNREADABLE = "That program could not be read."


def serve_inquiries() -> None:
    inquiries, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # whatever a library prints must not pass for an answer
    parts = None
    with contextlib.suppress(EOFError, OSError, KeyboardInterrupt):
        while inquiry := pickle.load(inquiries):
            try:
                if isinstance(inquiry, q.ListPrograms):
                    found: dict[str, Any] = {"programs": tuple(installed_programs())}
                else:
                    found = _answer(*(parts := parts or _open()), inquiry)
            except BreathclickError as error:
                found = {"problem": str(error)}
            except Exception:
                found, parts = {"problem": UNREADABLE}, None
            pickle.dump(found, answers)
            answers.flush()


def _open() -> tuple[Tree, WindowList]:
    if sys.platform == "win32":
        from breathclick.inspection.native_tree import NativeTree
        from breathclick.inspection.win32_windows import Win32Windows

        return NativeTree(), Win32Windows()
    elif sys.platform == "darwin":  # noqa: RET505 - mypy skips another system's code only in such a chain
        from breathclick.inspection.native_tree import NativeTree, NativeWindows

        return NativeTree(), NativeWindows()
    else:
        from breathclick.inspection.atspi import AtspiTree
        from breathclick.inspection.x11_windows import X11Windows

        return AtspiTree(windows := X11Windows()), windows


def _answer(
    tree: Tree,
    windows: WindowList,
    inquiry: q.FindTargets | q.CheckTarget | q.ListWindows | q.RaiseWindow | q.FindFocus,
) -> dict[str, Any]:
    match inquiry:
        case q.FindTargets(screens):
            return {"targets": in_view(tree.targets(screens), screens)}
        case q.CheckTarget(target, screens):
            now = tree.reread(target, screens)
            return {"targets": (target,) if now and in_view([now], screens) == (target,) else ()}
        case q.ListWindows():
            return {"windows": tuple(windows.all())}
        case q.FindFocus():
            return {"windows": tuple(filter(None, [windows.focused()]))}
        case q.RaiseWindow(handle):
            windows.bring_forward(handle)
            return {}
        case _:
            assert_never(inquiry)

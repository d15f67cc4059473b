"""The programs that the system's own menu offers, and how each is started."""

import configparser
import contextlib
import os
import re
import shlex
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from breathclick.control.language import system_language

Command = tuple[str, ...]  # on Windows, one thing for the shell to open


def installed_programs() -> dict[str, Command]:
    """By name."""
    if sys.platform == "win32":
        found = [*_shortcuts(), *_apps_folder()]
    elif sys.platform == "darwin":
        found = list(_bundles())
    else:
        found = list(_desktop_entries())
    named = ((" ".join(name.split()), command) for name, command in found)
    return {name: command for name, command in named if name and name.isprintable()}


def _shortcuts() -> Iterator[tuple[str, Command]]:
    for root in filter(None, map(os.environ.get, ("PROGRAMDATA", "APPDATA"))):
        for path in Path(root, "Microsoft/Windows/Start Menu/Programs").rglob("*.lnk"):
            if not path.stem.casefold().startswith("uninstall"):
                yield path.stem, (str(path),)


def _apps_folder() -> Iterator[tuple[str, Command]]:
    """Programs from the Store have no shortcut, and only their identifiers hold a "!"."""
    from breathclick.sensors.links.wasapi import com_on_this_thread, import_comtypes

    with com_on_this_thread(), contextlib.suppress(OSError, AttributeError, ValueError, import_comtypes().COMError):
        from comtypes.client import CreateObject

        items = CreateObject("Shell.Application", dynamic=True).NameSpace("shell:AppsFolder").Items()
        apps = [(str(item.Name), str(item.Path)) for item in map(items.Item, range(items.Count))]
        del items  # while COM still runs
        yield from ((name, (f"shell:AppsFolder\\{path}",)) for name, path in apps if "!" in path)


def _bundles() -> Iterator[tuple[str, Command]]:
    for root in (Path("/System/Applications"), Path("/Applications"), Path.home() / "Applications"):
        for path in (*root.glob("*.app"), *root.glob("*/*.app")):
            yield path.stem, ("open", str(path))


def _desktop_entries() -> Iterator[tuple[str, Command]]:
    """By the Desktop Entry Specification. The user's own file hides the system's of the same name."""
    own = os.environ.get("XDG_DATA_HOME") or str(Path.home() / ".local/share")
    roots = [own, *(os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":")]
    files = {path.name: path for root in reversed(roots) for path in Path(root, "applications").rglob("*.desktop")}
    desktops = set(os.environ.get("XDG_CURRENT_DESKTOP", "").split(":")) - {""}
    for path in files.values():
        with contextlib.suppress(OSError, ValueError, KeyError, configparser.Error):
            parser = configparser.ConfigParser(interpolation=None, strict=False, delimiters=("=",))
            parser.read_string(path.read_text(encoding="utf-8", errors="replace"))
            entry = parser["Desktop Entry"]
            only, never = (set(entry.get(key, "").split(";")) - {""} for key in ("OnlyShowIn", "NotShowIn"))
            hidden = any(entry.get(key) == "true" for key in ("NoDisplay", "Hidden", "Terminal"))
            hidden |= bool(only and not only & desktops) or bool(never & desktops)
            words = shlex.split(entry["Exec"].replace("\\\\", "\\"))
            command = tuple(word.replace("%%", "%") for word in words if not re.fullmatch(r"%[a-zA-Z]|@@u?", word))
            if entry["Type"] == "Application" and command and not hidden and shutil.which(entry.get("TryExec", "sh")):
                yield entry.get(f"Name[{system_language()}]", entry["Name"]), command

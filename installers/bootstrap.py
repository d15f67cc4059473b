#!/usr/bin/env python3
"""Sets breathclick up in .venv beside this checkout, then starts it. Needs only Python 3.11 or later.

    python3 installers/bootstrap.py             the app
    python3 installers/bootstrap.py demo        a simulated person; any other breathclick command works too
    python3 installers/bootstrap.py test        the quick tests; further arguments, such as -m slow, go to pytest
    python3 installers/bootstrap.py shortcut    adds breathclick to the applications menu (Linux)
    python3 installers/bootstrap.py packages G  installs group G of linux/system-packages.toml
    python3 installers/bootstrap.py pin         renews installers/requirements.txt

Put --unpinned first on a system too old for the pinned versions.
"""

from __future__ import annotations  # so that an old Python gets as far as being told that it is too old

import hashlib
import importlib.util
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent.parent
PINS = ROOT / "installers" / "requirements.txt"
VENV = ROOT / ".venv"
STAMP = VENV / "bootstrap.stamp"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


@dataclass(frozen=True)
class PackageManager:
    """`query` succeeds, and prints `present`, for a package that is installed."""

    program: str
    install: str
    query: str
    present: str = ""
    refresh: str = ""

    def lacks(self, package: str) -> bool:
        answer = subprocess.run([*self.query.split(), package], capture_output=True, text=True, check=False)
        return answer.returncode != 0 or self.present not in answer.stdout

    def steps(self, packages: list[str]) -> list[list[str]]:
        return [step for step in (self.refresh.split(), self.install.split() + packages) if step]


MANAGERS = (
    PackageManager(
        "apt-get", "apt-get install -y --no-install-recommends", "dpkg-query -s", "ok installed", "apt-get update"
    ),
    PackageManager("dnf", "dnf install -y", "rpm -q --whatprovides"),
    PackageManager("pacman", "pacman -S --needed --noconfirm", "pacman -T"),
)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def give_up(text: str) -> NoReturn:
    say(text)
    raise SystemExit(2)


def build_needs() -> list[str]:
    """What this Python lacks to make a venv and to compile evdev, which is published as source only."""
    found = {
        "venv": importlib.util.find_spec("ensurepip"),
        "compiler": shutil.which("cc") and Path("/usr/include/linux/input.h").exists(),
        "headers": Path(sysconfig.get_path("include"), "Python.h").exists(),
    }
    return [need for need, there in found.items() if not there]


def install_system_packages(groups: list[str]) -> bool:
    """Whether those groups of system-packages.toml are now installed. If not, the user has been told what to run."""
    import tomllib

    listing = ROOT / "installers" / "linux" / "system-packages.toml"
    manager = next((manager for manager in MANAGERS if shutil.which(manager.program)), None)
    if manager is None:
        say(f"This system's package manager is unknown; if something is missing, see {listing}.")
        return True
    table = tomllib.loads(listing.read_text(encoding="utf-8"))[manager.program]
    version = "{}.{}".format(*sys.version_info)
    wanted = [package.format(python=version) for group in groups for package in table.get(group, [])]
    missing = [package for package in wanted if manager.lacks(package)]
    if not missing:
        return True
    steps, rights = manager.steps(missing), administrator_prefix()
    if rights is not None:
        say(f"Installing system packages: {' '.join(missing)}")
        # One unreachable package source fails the refresh, and need not fail the installation.
        results = [run_aside([*rights, "env", "DEBIAN_FRONTEND=noninteractive", *step]) for step in steps]
        if results[-1]:
            return True
    command = " && ".join(f"sudo {shlex.join(step)}" for step in steps)
    say(f"Some system packages are missing. This command installs them:\n\n    {command}\n")
    return False


def administrator_prefix() -> list[str] | None:
    if sys.platform != "win32" and os.geteuid() == 0:
        return []
    if shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0:
        return ["sudo", "-n"]
    return None


def run_aside(command: list[str]) -> bool:
    """Runs a set-up step, keeping standard output free for the command that the user asked for."""
    return subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr).returncode == 0


def fingerprint() -> str:
    """Changes when an update, or a move of the folder, calls for installing again."""
    return hashlib.sha256(PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()


def why_not_installed(said: str, unpinned: bool) -> str:
    """From what pip has said."""
    if re.search(r"NewConnectionError|ProxyError|SSLError|ConnectTimeout|ReadTimeout|connection broken", said):
        return "The Python packages could not be fetched; check the internet connection and try again."
    found = re.search(
        r"(?:No matching distribution found for|Failed building wheel for|\(constraint\)) ([\w.-]+)", said
    )
    if not found:
        return "The Python packages could not be installed; the lines above say why."
    python = "Python {}.{}".format(*sys.version_info)
    other = "install Python 3.13 from python.org, delete the folder .venv, and run this with that Python"
    way_out = (
        other if unpinned else f"put --unpinned first, so that another version is taken; if that fails too, {other}"
    )
    system = f"{python} on this system ({platform.machine()})"
    return f"The package {found[1]} has no ready-made version for {system}; {way_out}."


def make_environment(developer: bool, unpinned: bool) -> None:
    stamp = STAMP.read_text().split() if STAMP.exists() and PYTHON.exists() else []
    developer, unpinned = developer or "developer" in stamp, unpinned or "unpinned" in stamp
    wanted = [fingerprint(), *["developer"] * developer, *["unpinned"] * unpinned]
    if stamp == wanted:
        return
    say("Setting up breathclick. The first time, this takes a few minutes.")
    works = PYTHON.exists() and subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode == 0
    if not works and not run_aside([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        give_up(f"{VENV} could not be made; move breathclick to a folder that you may write to.")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pins = [] if unpinned else ["--constraint", str(PINS)]
    wheels = [] if sys.platform == "linux" else ["--only-binary", ":all:"]  # few people there have a compiler
    command = [*pip, *pins, *wheels, "--editable", ".[dev]" if developer else "."]
    done = subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode:
        say(done.stdout + done.stderr)
        give_up(why_not_installed(done.stdout + done.stderr, unpinned))
    STAMP.write_text(" ".join(wanted))


def set_up(developer: bool, unpinned: bool) -> None:
    if sys.platform == "linux":
        essential = [] if STAMP.exists() else build_needs()
        complete = install_system_packages([*essential, "run", *["test"] * developer])
        if not complete and (essential or developer):
            give_up("Run that command, then this one again.")
        if not complete:
            say("Going on without them: the demo needs none, but sound and windows may not work.")
    make_environment(developer, unpinned)


def renew_pins(options: list[str]) -> int:
    """One list for all three systems. Versions that are already pinned stay, unless `--upgrade` is given."""
    if not run_aside([str(PYTHON), "-m", "pip", "install", "--quiet", "uv"]):
        give_up("uv could not be installed; check the internet connection.")
    compile_pins = "-m uv pip compile pyproject.toml --extra dev --universal --no-header --no-annotate --quiet"
    oldest = ["--python-version", "{}.{}".format(*OLDEST_PYTHON)]
    return subprocess.call([PYTHON, *compile_pins.split(), *oldest, "--output-file", PINS, *options], cwd=ROOT)


def become(arguments: list[str]) -> int:
    """Hands this process over, so that Ctrl+C and a request to stop reach breathclick itself."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        give_up("breathclick needs Python 3.11 or later; install that from python.org and run this with it.")
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    unpinned = arguments[:1] == ["--unpinned"]
    arguments = arguments[unpinned:]
    job, options = "".join(arguments[:1]), arguments[1:]
    if job == "packages":
        return 0 if install_system_packages(options) else 2
    if job == "pin" and PYTHON.exists():  # the old pins may no longer be installable
        return renew_pins(options)
    set_up(developer=job == "test", unpinned=unpinned)
    if job == "pin":
        return renew_pins(options)
    if job == "shortcut":
        return become([str(ROOT / "installers" / "linux" / "add_to_menu.py")])
    if job == "test":
        os.chdir(ROOT)
        for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # the workers already fill the cores
            os.environ.setdefault(variable, "1")
        return become(["-m", "pytest", "--numprocesses", "2", "--dist", "worksteal", "-m", "not slow", *options])
    return become(["-P", "-m", "breathclick", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""How breathclick starts further processes of itself. The flags are not for users."""

import sys

WORKER_FLAG, RELEASE_FLAG, PLAYER_FLAG, INSPECTOR_FLAG = "--drive", "--release", "--play", "--inspect"


def this_program() -> list[str]:
    # -P: the current folder must not be searched for modules
    return [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-P", "-m", "breathclick"]

"""The breathclick that is scored. It is run through its commands, so that any release can be."""

import json
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from breathclick.core.errors import BreathclickError
from breathclick.process.supervisor import USER_MISTAKE

THIS_CHECKOUT = (sys.executable, "-m", "breathclick")


@dataclass(frozen=True)
class Detected:
    """A line of `detect --json`: a gesture, or with `--quick` also a quick breath."""

    label: str
    start: float
    emitted: float


@dataclass(frozen=True)
class Program:
    sensor: str
    command: Sequence[str] = THIS_CHECKOUT
    recogniser: str | None = None

    def calibrate(self, recording: Path, marks: Path, profile: Path) -> bool:
        """False if breathclick refuses, and then its reason is on standard error."""
        try:
            self._run("calibrate", "--recording", recording, "--marks", marks, "--output", profile)
        except BreathclickError as refusal:
            print(f"{recording}: {refusal}", file=sys.stderr)
            return False
        return True

    def detect(self, recordings: Sequence[Path], profile: Path | None, *, quick: bool) -> dict[Path, list[Detected]]:
        options: list[str | Path] = ["--quick"] if quick else []
        options += ["--profile", profile] if profile else []
        options += ["--recogniser", self.recogniser] if self.recogniser else []
        found: dict[Path, list[Detected]] = {recording: [] for recording in recordings}
        for line in self._json_lines("detect", *options, *recordings):
            found[Path(line["file"])].append(Detected(line["gesture"], line["start"], line["emitted"]))
        return found

    def rates(self, recordings: Sequence[Path]) -> dict[Path, dict[int, float | None]]:
        """For each second. None where the rate is withheld."""
        found: dict[Path, dict[int, float | None]] = {recording: {} for recording in recordings}
        for line in self._json_lines("rate", *recordings):
            found[Path(line["file"])][round(line["time"])] = line["rate"]
        return found

    def _json_lines(self, name: str, *arguments: str | Path) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self._run(name, "--json", *arguments).splitlines()]

    def _run(self, name: str, *arguments: str | Path) -> str:
        command = [*self.command, name, "--sensor", self.sensor, *arguments]
        try:
            ended = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
        except OSError as error:
            raise SystemExit(f"{self.command[0]} cannot be started ({error.strerror}); check --command.") from error
        if ended.returncode == USER_MISTAKE:
            raise BreathclickError(ended.stderr.strip())
        if ended.returncode:  # a crash must never be scored as a refusal
            raise SystemExit(f"breathclick {name} failed:\n{ended.stderr}")
        return ended.stdout

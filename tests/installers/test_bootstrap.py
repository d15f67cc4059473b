import os
import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from installers import bootstrap

ROOT = bootstrap.ROOT
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs this")


def test_every_dependency_is_pinned_to_a_version_that_it_allows():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = [Requirement(line) for line in bootstrap.PINS.read_text().splitlines()]  # an address would not parse
    assert not any(pin.url for pin in pins)
    for wanted in map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]):
        versions = [str(pin.specifier)[2:] for pin in pins if pin.name == canonicalize_name(wanted.name)]
        assert versions, f"{wanted} is not pinned; run: python3 installers/bootstrap.py pin"
        assert any(version in wanted.specifier for version in versions)


def test_the_script_needs_nothing_but_python():
    shown = subprocess.run([sys.executable, "-I", "-S", bootstrap.__file__, "-h"], capture_output=True, text=True)
    assert (shown.returncode, "bootstrap.py demo" in shown.stdout) == (0, True)


@pytest.fixture
def debian_without_portaudio(tmp_path, monkeypatch):
    """Stand-ins for the package tools are all that is on the path. Returns the file that logs apt-get's calls."""
    log = tmp_path / "calls"
    scripts = {
        "dpkg-query": '[ "$2" != libportaudio2 ] && echo "Status: install ok installed"',
        "apt-get": f'echo "$@" >> "{log}"',
        "env": 'shift; exec "$@"',
    }
    for name, script in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    return log


@on_linux
def test_an_administrator_gets_just_the_missing_libraries(debian_without_portaudio, monkeypatch, capfd):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    assert bootstrap.install_system_packages(["run"])
    assert debian_without_portaudio.read_text() == "update\ninstall -y --no-install-recommends libportaudio2\n"
    assert capfd.readouterr().out == ""


@on_linux
def test_anybody_else_is_given_the_one_command(debian_without_portaudio, monkeypatch, capfd):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    assert not bootstrap.install_system_packages(["run"])
    assert not debian_without_portaudio.exists()
    command = "sudo apt-get update && sudo apt-get install -y --no-install-recommends libportaudio2"
    assert f"    {command}\n" in capfd.readouterr().err


@on_linux
def test_the_shortcut_puts_an_entry_and_its_icon_in_the_menu(tmp_path):
    script = ROOT / "installers" / "linux" / "add_to_menu.py"
    subprocess.run([sys.executable, script], env=os.environ | {"XDG_DATA_HOME": str(tmp_path)}, check=True)
    assert f'Exec="{sys.executable}"' in (tmp_path / "applications" / "breathclick.desktop").read_text()
    assert (tmp_path / "icons/hicolor/scalable/apps/breathclick.svg").read_text().startswith("<svg")


def test_the_wheel_carries_the_protocols_models_and_mappings_and_no_training(tmp_path):
    from hatchling.builders.wheel import WheelBuilder

    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        names = {Path(name) for name in archive.namelist()}
    wanted = [
        *ROOT.glob("calibration/*.toml"),
        *ROOT.glob("models/*.onnx"),
        *ROOT.glob("mappings/**/*.toml"),
    ]
    wanted += [*ROOT.glob("models/*.npz"), *ROOT.glob("languages/*.toml")]
    shipped = Path("breathclick/shipped")
    assert {name for name in names if name.is_relative_to(shipped)} == {shipped / p.relative_to(ROOT) for p in wanted}
    assert {name.parts[0].partition("-")[0] for name in names} == {"breathclick"}


@pytest.mark.parametrize(
    ("said", "advice"),
    [
        ("ERROR: No matching distribution found for onnxruntime<1.24,>=1.19", "package onnxruntime .*--unpinned.*3.13"),
        ("conflict is caused by:\n  The user requested (constraint) numpy==2.4.6", "package numpy has no ready-made"),
        ("Retrying after connection broken by 'NewConnectionError'\nNo matching distribution found for x", "internet"),
    ],
)
def test_a_failed_installation_is_blamed_on_its_cause(said, advice):
    assert re.search(advice, bootstrap.why_not_installed(said, unpinned=False))

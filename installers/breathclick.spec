# PyInstaller recipe: one folder that runs with no Python installed. Build it on the system that it is for:
#     pyinstaller --noconfirm installers/breathclick.spec
# It has been built and run on Linux and under Wine, but not on Windows or macOS.
import plistlib
import sys
from importlib.metadata import files, version
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata
from PySide6.QtGui import QImageReader

HERE = Path(SPECPATH)
ROOT = HERE.parent
SHIPPED = {
    "calibration": ["*.toml"], "languages": ["*.toml"], "mappings": ["**/*.toml"], "models": ["*.onnx", "*.npz"],
}
BACKEND = {"win32": "_win32", "darwin": "_darwin"}.get(sys.platform, "_xorg")


def icon():
    """PyInstaller turns a PNG into each system's own icon format, but cannot read SVG."""
    reader = QImageReader(str(HERE / "breathclick.svg"))
    reader.setScaledSize(reader.size() * 4)
    path = Path(workpath, "breathclick.png")
    if not reader.read().save(str(path)):
        raise SystemExit(f"The icon could not be drawn: {reader.errorString()}")
    return str(path)


analysis = Analysis(
    [str(ROOT / "breathclick" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=[
        *copy_metadata("breathclick"),
        *[
            (str(path), str("breathclick/shipped" / path.parent.relative_to(ROOT)))
            for folder, patterns in SHIPPED.items()
            for pattern in patterns
            for path in (ROOT / folder).glob(pattern)
        ],
    ],
    # These are imported by name at run time, where PyInstaller cannot see it.
    hiddenimports=[
        *collect_submodules("breathclick"),
        *collect_submodules("tomli"),
        *[file.name.partition(".")[0] for file in files("tomli") if "__mypyc" in file.name and len(file.parts) == 1],
        f"pystray.{BACKEND}",
        *["pynput.keyboard._darwin", "pynput.mouse._darwin"] * (sys.platform == "darwin"),
    ],
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG", "PDF"]}},
    excludes=["torch", "onnx", "tkinter", "pytest", "hypothesis", "mypy", "pandas", "sympy", "readline"],
)
code, picture = PYZ(analysis.pure), icon()


def program(name, console):
    entitlements = str(HERE / "macos" / "entitlements.plist") if sys.platform == "darwin" else None
    return EXE(
        code, analysis.scripts, exclude_binaries=True, name=name, console=console, upx=False,
        icon=None if sys.platform == "linux" else picture, entitlements_file=entitlements,
    )


programs = [program("breathclick", console=sys.platform == "linux")]
if sys.platform == "win32":  # there, a program either opens a console or cannot print
    programs.append(program("breathclick-cli", console=True))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="breathclick", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder, name="breathclick.app", icon=picture, bundle_identifier="app.breathclick",
        version=version("breathclick"), info_plist=plistlib.loads((HERE / "macos" / "Info.plist").read_bytes()),
    )

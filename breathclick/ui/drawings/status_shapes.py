"""The icon for each status, which differs in shape as well as colour. Both trays use it, so it needs no Qt."""

import math

from PIL import Image, ImageDraw

from breathclick.engine.state import Status

_GRID = 256  # drawn this large and then shrunk, which smooths the edges
_STROKE = 26
_WHITE, _INK = "#ffffff", "#1c1c1c"


def status_picture(status: Status, size: int) -> Image.Image:
    """Each shape is solid behind its symbol, so that it shows on a light tray and on a dark one."""
    picture = Image.new("RGBA", (_GRID, _GRID))
    draw = ImageDraw.Draw(picture)
    if status is Status.LISTENING:
        draw.ellipse((6, 6, 250, 250), "#0d8a9c")
        deep = [(48 + 92 * step / 24, 166 - 92 * math.sin(math.pi * step / 24) ** 2) for step in range(25)]
        quick = [(140 + 68 * step / 24, 166 - 48 * math.sin(math.pi * step / 24) ** 2) for step in range(25)]
        _stroke(draw, deep + quick, _WHITE, 22)
    elif status is Status.PAUSED:
        draw.rounded_rectangle((14, 14, 242, 242), 40, "#66757f")
        for x in (96, 160):
            _stroke(draw, [(x, 80), (x, 176)], _WHITE, 34)
    elif status is Status.POOR_SIGNAL:
        corners = [(128.0, 30.0), (234, 220), (22, 220), (128, 30)]
        draw.polygon(corners, "#f2b13c")
        _stroke(draw, corners, "#f2b13c", 40)
        _stroke(draw, [(128, 88), (128, 152)], _INK, _STROKE)
        draw.ellipse((112, 183, 144, 215), _INK)
    else:
        corners = [(128.0, 20.0), (236, 128), (128, 236), (20, 128), (128, 20)]
        draw.polygon(corners, "#d6453a")
        _stroke(draw, corners, "#d6453a", 38)
        _stroke(draw, [(92, 92), (164, 164)], _WHITE, _STROKE)
        _stroke(draw, [(164, 92), (92, 164)], _WHITE, _STROKE)
    return picture.resize((size, size), Image.Resampling.LANCZOS)


def _stroke(draw: ImageDraw.ImageDraw, points: list[tuple[float, float]], colour: str, width: int) -> None:
    draw.line(points, colour, width)
    for x, y in points:
        draw.ellipse((x - width / 2, y - width / 2, x + width / 2, y + width / 2), colour)

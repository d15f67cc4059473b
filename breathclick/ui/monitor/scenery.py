"""The sea that the boat sails through. A seed fixes the light and the coast, and the distance scrolls them."""

import math
from dataclasses import dataclass
from random import Random

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPainterPath, QRadialGradient

from breathclick.ui.widgets.painting import draw_box, draw_disc, draw_line, polygon

HEIGHT = 600.0  # everything is drawn in these units
HORIZON = 385.0
UNITS_PER_M = 22.0


@dataclass(frozen=True)
class Light:
    sky: str
    haze: str
    sun: str
    sea: str
    land: str
    ink: str  # for words on the sky
    stars: bool = False


DAYS = (
    Light("#8ec9ec", "#f1f7f0", "#fffbe0", "#1d7597", "#2b6f62", "#12303f"),
    Light("#b3bde9", "#ffe2c8", "#fff6e3", "#456fa0", "#4d5787", "#232849"),
    Light("#93d3d2", "#fdf1cd", "#fffdf0", "#14797f", "#38724f", "#10373a"),
    Light("#f3bfae", "#ffefcf", "#ffffff", "#3f7890", "#7a5470", "#43263a"),
)
EVENINGS = (
    Light("#0d1a38", "#41608f", "#f1f3e2", "#0a1830", "#0f2040", "#eef3fb", stars=True),
    Light("#241f4d", "#d2808a", "#ffe0b8", "#1b1c42", "#251d47", "#fbf0f2", stars=True),
    Light("#08262f", "#3f8d86", "#eaf7e6", "#07232d", "#0a2c31", "#eaf8f5", stars=True),
    Light("#1c2c4e", "#e0a068", "#ffedc4", "#152540", "#22263f", "#fdf4e8"),
)


def blend(first: QColor | str, second: QColor | str, share: float) -> QColor:
    a, b = QColor(first), QColor(second)
    pairs = ((a.red(), b.red()), (a.green(), b.green()), (a.blue(), b.blue()))
    return QColor(*(round(one + (other - one) * share) for one, other in pairs))


def faded(colour: QColor | str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


class Scenery:
    def __init__(self, seed: int, *, dark: bool) -> None:
        self._seed = seed
        self.light = Random(seed).choice(EVENINGS if dark else DAYS)

    def draw(self, painter: QPainter, width: float, distance_m: float) -> None:
        travelled, random = distance_m * UNITS_PER_M, self._random("sun")
        sun = QPointF(width * random.choice((0.16, 0.84)), random.uniform(150, 235))
        self._sky(painter, width, sun)
        for x, random in self._passing("cloud", width, travelled * 0.04, 380):
            self._cloud(painter, x, random)
        for layer, (pace, height, mist) in enumerate(((0.06, 120, 0.22), (0.13, 66, 0.45))):
            self._hills(painter, width, travelled * pace, height, mist, self._random("hills", layer))
        self._sea(painter, width, sun, travelled)
        for x, random in self._passing("island", width, travelled * 0.35, 470):
            self._island(painter, x, random)

    def _random(self, *what: object) -> Random:
        return Random(f"{self._seed} {what}")

    def _passing(self, what: str, width: float, offset: float, spacing: float) -> list[tuple[float, Random]]:
        """One thing for each stretch of an endless strip, the same whenever that stretch is in view."""
        stretches = range(math.floor(offset / spacing) - 1, math.ceil((offset + width) / spacing) + 1)
        randoms = ((n, self._random(what, n)) for n in stretches)
        return [((n + random.uniform(0.2, 0.8)) * spacing - offset, random) for n, random in randoms]

    def _sky(self, painter: QPainter, width: float, sun: QPointF) -> None:
        light, sky = self.light, QLinearGradient(0, 0, 0, HORIZON)
        sky.setStops([(0, QColor(light.sky)), (0.55, blend(light.sky, light.haze, 0.35)), (1, QColor(light.haze))])
        painter.fillRect(QRectF(0, 0, width, HORIZON + 1), sky)
        random = self._random("stars")
        for _ in range(60 * light.stars):
            star = QPointF(random.random() * width, random.random() ** 1.5 * 250)
            draw_disc(painter, star, random.uniform(0.6, 1.4), faded(light.sun, random.uniform(0.25, 0.8)))
        glow = QRadialGradient(sun, 130)
        glow.setStops([(0, faded(light.sun, 0.55)), (0.4, faded(light.sun, 0.16)), (1, faded(light.sun, 0))])
        painter.fillRect(QRectF(sun.x() - 130, sun.y() - 130, 260, 260), glow)
        draw_disc(painter, sun, 27, QColor(light.sun))

    def _cloud(self, painter: QPainter, x: float, random: Random) -> None:
        y, length, shape = random.uniform(70, 220), random.uniform(110, 190), QPainterPath()
        shape.setFillRule(Qt.FillRule.WindingFill)
        shape.addRoundedRect(QRectF(x - length / 2, y, length, 20), 10, 10)
        shape.addRoundedRect(QRectF(x - length * random.uniform(0.1, 0.4), y - 15, length * 0.5, 30), 15, 15)
        painter.fillPath(shape, faded(self.light.sun, 0.08 if self.light in EVENINGS else 0.45))

    def _hills(
        self, painter: QPainter, width: float, offset: float, height: float, mist: float, random: Random
    ) -> None:
        waves = [(random.uniform(0.8, 1.25) * size, random.uniform(0, 7)) for size in (170, 75, 33)]
        total = sum(size for size, _ in waves)
        # The points are fixed to the land and not to the screen, or the ridge would shimmer as it passes.
        places = range(int(offset // 8) * 8, int(offset + width) + 16, 8)
        rises = (0.5 + 0.5 * sum(size * math.sin(at / size + turn) for size, turn in waves) / total for at in places)
        ridge = [(at - offset, HORIZON - height * rise) for at, rise in zip(places, rises, strict=True)]
        _fill(painter, [(ridge[0][0], HORIZON + 1), *ridge, (ridge[-1][0], HORIZON + 1)], self._land(mist))

    def _sea(self, painter: QPainter, width: float, sun: QPointF, travelled: float) -> None:
        light, sea = self.light, QLinearGradient(0, HORIZON, 0, HEIGHT)
        sea.setStops(
            [
                (0, blend(light.haze, light.sea, 0.35)),
                (0.45, blend(light.haze, light.sea, 0.78)),
                (1, QColor(light.sea)),
            ]
        )
        painter.fillRect(QRectF(0, HORIZON, width, HEIGHT - HORIZON), sea)
        random = self._random("ripples")
        for row in range(1, 8):
            glint, shift = 16 + 7 * row * random.uniform(0.6, 1.1), random.uniform(-2, 2) * row
            ends = [(sun.x() + shift + side * glint / 2, HORIZON + row * (4 + row)) for side in (-1, 1)]
            draw_line(painter, ends, faded(light.sun, 0.55 - 0.06 * row), 2.5)
        for _ in range(46):
            near = random.uniform(0.1, 1)
            x = (random.random() * (width + 120) - travelled * (0.3 + near)) % (width + 120) - 90
            y = HORIZON + (HEIGHT - HORIZON) * near**1.3
            draw_line(
                painter, [(x, y), (x + 14 + 46 * near * random.random(), y)], faded(light.sun, 0.16), 1 + 1.6 * near
            )

    def _island(self, painter: QPainter, x: float, random: Random) -> None:
        half, height, shore = random.uniform(60, 135), random.uniform(20, 42), HORIZON + random.uniform(12, 26)
        land = self._land(0.85)

        def ground(across: float) -> tuple[float, float]:
            return x + across * half, shore - height * math.cos(across * math.pi / 2) ** 1.5 if abs(
                across
            ) < 1 else shore

        outline = [ground(step / 12) for step in range(-12, 13)]
        _fill(painter, [(px, shore + (shore - py) * 0.4) for px, py in outline], faded(land, 0.22))
        for _ in range(random.randint(2, 7)):
            (px, py), tall = ground(random.uniform(-0.65, 0.65)), random.uniform(20, 38)
            for foot, spread in ((4, 0.3), (-tall * 0.3, 0.22)):
                _fill(
                    painter,
                    [(px - tall * spread, py + foot), (px, py + foot - tall * 0.8), (px + tall * spread, py + foot)],
                    land,
                )
        if random.random() < 0.2:
            self._lighthouse(painter, *ground(0), land)
        _fill(painter, outline, land)

    def _lighthouse(self, painter: QPainter, x: float, y: float, land: QColor) -> None:
        red = blend("#d9604c", land, 0.2)
        _fill(painter, [(x - 8, y + 3), (x - 5, y - 44), (x + 5, y - 44), (x + 8, y + 3)], blend("#ffffff", land, 0.2))
        _fill(painter, [(x - 6.8, y - 16), (x - 6.1, y - 27), (x + 6.1, y - 27), (x + 6.8, y - 16)], red)
        draw_box(painter, QRectF(x - 4, y - 52, 8, 8), 1, QColor("#ffe9a8"))
        _fill(painter, [(x - 7, y - 52), (x, y - 60), (x + 7, y - 52)], red)

    def _land(self, nearness: float) -> QColor:
        return blend(self.light.haze, self.light.land, nearness)


def draw_boat(painter: QPainter, at: QPointF, wind: float, wake: float, tilt: float, light: Light) -> None:
    """`wind` fills the sails, and `wake` lengthens the foam; both run from 0 to 1."""
    shade = 0.22 if light in EVENINGS else 0.0
    cloth, wood = blend("#fffdf6", light.haze, shade), blend("#4a3630", light.sea, shade)
    painter.save()
    painter.translate(at)
    _fill(painter, [(-74, 6), (72, 6), (48, 24), (-58, 24)], faded("#000814", 0.14))
    for length, drop in ((190, 6), (120, 14)):
        draw_line(painter, [(-60, drop), (-62 - length * wake, drop)], faded(light.sun, 0.5 * wake), 3)
    painter.rotate(tilt)
    for foot, top, belly, colour in (
        ((-70, -36), (-3, -178), -4 + 30 * wind, cloth),
        ((82, -32), (5, -160), -8 + 44 * wind, blend(cloth, "#ffc45e", 0.2 + 0.7 * wind)),
    ):
        side, sail = math.copysign(1, foot[0]), QPainterPath(QPointF(*top))
        sail.quadTo(foot[0] * 0.55 + side * belly, (foot[1] + top[1]) / 2 - belly / 2, *foot)
        sail.quadTo(foot[0] / 2, -36 - 9 * wind, top[0] + 3 * side, -34)
        sail.quadTo(top[0] + max(side, 0) * 24 * wind, -100, *top)
        painter.fillPath(sail, colour)
    draw_line(painter, [(0, -18), (0, -190)], wood, 3.5)
    _fill(painter, [(1, -191), (14 + 16 * wind, -178 - 8 * wind), (1, -180)], QColor("#d9604c"))
    hull = QPainterPath(QPointF(-82, -21))
    hull.quadTo(0, -17, 94, -27)
    hull.quadTo(80, 2, 56, 7)
    hull.lineTo(-66, 7)
    hull.quadTo(-80, -2, -82, -21)
    painter.fillPath(hull, blend("#d9604c", light.sea, shade))
    draw_line(painter, [(-76, -12), (0, -11), (80, -16)], faded(cloth, 0.85), 2.5)
    painter.restore()


def _fill(painter: QPainter, points: list[tuple[float, float]], colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(polygon(points))

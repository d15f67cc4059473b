"""The breathing rate from a pulse. A network weighs all modulations at once and says how sure it is."""

import numpy as np
from numpy.typing import NDArray

from breathclick.breath.ppg.curve import FRAMES_PER_TICK
from breathclick.breath.ppg.modulations import TICK_HZ, Modulation
from breathclick.breath.trace import Trace
from breathclick.core.inference import shipped_network
from breathclick.core.samples import Floats

WINDOW_TICKS = 48 * TICK_HZ
FEWEST_TICKS = 18 * TICK_HZ
RATES_PER_MIN = np.arange(3.0, 49.0)  # the network gives the chance of each
MOST_DOUBT_PER_MIN = 5.0  # the rate is withheld when it is expected to be further off than this
# Near one breath for two beats, an uneven heartbeat looks just like breathing, so far less doubt is allowed.
FAST_BREATHS_PER_BEAT, MOST_DOUBT_WHEN_FAST = 0.38, 1.0


def ppg_rate(window: Trace, usable: NDArray[np.bool_]) -> float | None:
    """Breaths a minute over the last half minute of `window`, or None where the pulse leaves it in doubt."""
    usable = usable[::-FRAMES_PER_TICK][WINDOW_TICKS - 1 :: -1]
    if usable.sum() < FEWEST_TICKS:
        return None
    modulations = window.features[::-FRAMES_PER_TICK][WINDOW_TICKS - 1 :: -1]
    missing = WINDOW_TICKS - len(usable)
    if missing:
        modulations = np.concatenate([np.repeat(modulations[:1], missing, axis=0), modulations])
        usable = np.concatenate([np.zeros(missing, bool), usable])
    chances = shipped_network("ppg-rate").run(window=rate_input(modulations[None], usable[None]))[0][0]
    rate, doubt = likeliest(chances)
    fast = rate / 60 * np.exp(modulations[usable, Modulation.INTERVAL].mean()) > FAST_BREATHS_PER_BEAT
    return rate if doubt <= (MOST_DOUBT_WHEN_FAST if fast else MOST_DOUBT_PER_MIN) else None


def rate_input(modulations: Floats, usable: NDArray[np.bool_]) -> NDArray[np.float32]:
    """From [windows, ticks, Modulation] to the network's [windows, channels, ticks]."""
    signals = modulations.transpose(0, 2, 1).astype(np.float32, order="C")
    shown = usable[:, None].astype(np.float32)
    count = np.maximum(shown.sum(axis=2, keepdims=True), 1)
    moving = signals[:, : Modulation.LIKENESS]
    swings = np.diff(moving, prepend=moving[..., :1]) * shown  # slopes, because drift dwarfs the breath
    sizes = np.abs(swings).sum(axis=2, keepdims=True) / count + 1e-5
    interval = (signals[:, [Modulation.INTERVAL]] * shown).sum(axis=2, keepdims=True) / count
    steady = np.concatenate([np.log(sizes) / 2 + 2, 3 * interval, np.ones_like(interval)], axis=1) * shown
    unlike = 2 * (1 - signals[:, [Modulation.LIKENESS]]) * shown
    return np.concatenate([3 * np.tanh(swings / (3 * sizes)), unlike, steady], axis=1)


def likeliest(chances: NDArray[np.float32]) -> tuple[float, float]:
    """The median, which has the least expected error, and that error."""
    rate = float(np.interp(0.5, np.cumsum(chances), RATES_PER_MIN + 0.5))
    return rate, float(chances @ np.abs(RATES_PER_MIN - rate))

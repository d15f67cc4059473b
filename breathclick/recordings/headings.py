"""What a column's heading says that it holds, and in which unit."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto

STANDARD_GRAVITY = 9.80665


class Quantity(Enum):
    TIME = auto()
    COUNTER = auto()
    BREATH = auto()
    PHASE = auto()
    ACCELERATION = auto()
    PULSE = auto()
    EEG = auto()
    OTHER = auto()  # known, and of no use here
    UNKNOWN = auto()


def _each(words: str, value: float) -> dict[str, float]:
    return dict.fromkeys(words.split(), value)


TICKS_PER_SECOND = {
    **_each("s sec secs second seconds", 1),
    **_each("ms msec millis millisecond milliseconds", 1e3),
    **_each("us usec micros microsecond microseconds", 1e6),
    **_each("ns nsec nanos nanosecond nanoseconds", 1e9),
    **_each("min mins minute minutes", 1 / 60),
    **_each("h hr hour hours", 1 / 3600),
}
UNITS_PER_G = {**_each("g gs", 1), **_each("mg millig", 1000), **_each("mps2 ms2", STANDARD_GRAVITY)}

_METRES_PER_SECOND_SQUARED = re.compile(r"(?<![a-z])m\s*[/ _*·]?\s*s(?:ec)?\s*(?:[\^_]?\s*[-\u2212]?\s*2|/s)")
_EEG_SITES = r"(?:fp|af|f|fc|c|cp|tp|t|p|po|o)(?:\d{1,2}|z)"
# The first pattern that matches a whole word decides.
_CONTENTS = (
    (Quantity.OTHER, r"rate|rr|bpm|rpm|hr|hrv|freq\w*|quality|format|battery|ambient|absolute|abs|norm|interval|dt"),
    (Quantity.OTHER, r"delta|theta|alpha|beta|gamma|duration|zone|timezone|label|marker|events?|annotations?|status"),
    (Quantity.OTHER, r"ecg|ekg|emg|eog|eda|gsr|spo2|temp|temperature|gyr\w*|magnet\w*|rad|rotation|di|aux|id"),
    (
        Quantity.TIME,
        r"time|times|timestamps?|datetime|date|elapsed|epoch|clock|utc|zeit\w*|temps|tiempo|tempo|tijd|tid",
    ),
    (Quantity.PHASE, r"phase|rzphase"),
    (Quantity.ACCELERATION, r"acc[xyz]?|accel\w*|beschleunigung|aceleracion|gravity|g?force?[xyz]|gf[xyz]"),
    (Quantity.PULSE, r"ppg\w*|pleth\w*|bvp|pulse|photopleth\w*|ir|infrared|green|red"),
    (Quantity.BREATH, r"magnitude|rzmag|resp|respir\w*|rsp|breath\w*|atmung|atem\w*|impedance|bioz|bioimpedance|ohms?"),
    (Quantity.BREATH, r"belt|band|strap|force|thorax|thoracic|thor|chest|abdomen|abdominal|abdo?|rip|pzt|airflow"),
    (Quantity.EEG, rf"eeg\w*|{_EEG_SITES}"),
    (Quantity.COUNTER, r"n?seq|sequence|index|idx|counter|row|unnamed|packet|frame|nr|no"),
)
_PATTERNS = [(content, re.compile(pattern)) for content, pattern in _CONTENTS]


@dataclass(frozen=True)
class Heading:
    text: str
    words: tuple[str, ...]  # in lower case, without accents, the unit among them
    quantity: Quantity
    axis: str | None

    def unit(self, units: dict[str, float]) -> float | None:
        return next((units[word] for word in reversed(self.words) if word in units), None)


def _words(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z](?:[a-z]|\b))", " ", text.replace("µ", "u").replace("μ", "u"))
    plain = unicodedata.normalize("NFKD", spaced).lower()
    plain = "".join(character for character in plain if not unicodedata.combining(character))
    return tuple(re.findall(r"[^\W_]+", _METRES_PER_SECOND_SQUARED.sub(" mps2 ", plain)))


def is_unit(text: str) -> bool:
    words = _words(text)
    return len(words) == 1 and (words[0] in TICKS_PER_SECOND or words[0] in UNITS_PER_G or words[0] in ("ohm", "mv"))


def read_heading(text: str) -> Heading:
    words = _words(text)
    axes = [found[1] for word in words if (found := re.fullmatch(r"(?:a|acc|accel|gf|gforce|.*tion)?([xyz])", word))]
    axis = axes[0] if axes else None
    content = next(
        (content for content, pattern in _PATTERNS if any(pattern.fullmatch(word) for word in words)), Quantity.UNKNOWN
    )
    if words[:1] == ("eeg",):
        content = Quantity.EEG
    elif axis and ("mag" in words or words[-1] == "ut"):
        content = Quantity.OTHER  # a compass
    elif axis and (content == Quantity.UNKNOWN or (content == Quantity.BREATH and words[-1] != "ohm")):
        content = Quantity.ACCELERATION
    elif content == Quantity.UNKNOWN and words:
        if words[0] in ("t", "ts") or (words[0] in TICKS_PER_SECOND and len(words[0]) > 1) or words == ("s",):
            content = Quantity.TIME
        elif words in (("mag",), ("rz", "mag")):
            content = Quantity.BREATH
        elif words in (("n",), ("i",)):
            content = Quantity.COUNTER
    return Heading(text, words, content, axis)

"""What a column's heading says that it holds, and in which unit."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto

STANDARD_GRAVITY = 9.80665


class Quantity(Enum):
    TIME = auto()
    COUNTER = auto()
    MAGNITUDE = auto()  # breathclick's own name for a band's signal
    BREATH = auto()  # by its name, breathing
    AIRFLOW = auto()
    BAND_READING = auto()  # what a band measures, which may also be measured of something else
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
    **_each("ms msec millis millisec millisecs millisecond milliseconds", 1e3),
    **_each("us usec micros microsec microsecs microsecond microseconds", 1e6),
    **_each("ns nsec nanos nanosec nanosecond nanoseconds", 1e9),
    **_each("min mins minute minutes", 1 / 60),
    **_each("h hr hrs hour hours", 1 / 3600),
}
UNITS_PER_G = {**_each("g gs", 1), **_each("mg millig", 1000), **_each("mps2 ms2", STANDARD_GRAVITY)}

_METRES_PER_SECOND_SQUARED = re.compile(r"(?<![a-z])m\s*[/ _*·]?\s*s(?:ec)?\s*(?:[\^_]?\s*[-\u2212]?\s*2|/s)")
_EEG_SITES = r"(?:fp|af|f|fc|c|cp|tp|t|p|po|o)(?:\d{1,2}|z)"
# The first pattern that matches a whole word decides.
_WORDS = (
    (Quantity.OTHER, r"rate|rr|bpm|rpm|hr|hrv|freq\w*|quality|format|battery|ambient|absolute|abs|norm|interval|dt"),
    (Quantity.OTHER, r"delta|theta|alpha|beta|gamma|duration|zone|timezone|label|marker|events?|annotations?|status"),
    (Quantity.TIME, r"(?:time|times|timestamps?|datetime|date|elapsed|epoch|clock|utc)\d*"),
    (Quantity.TIME, r"zeit\w*|temps|tiempo|tempo|tijd|tid"),
    (Quantity.OTHER, r"(?:ecg|ekg|emg|eog|eda|gsr)(?:\d+[a-z]?)?|spo2|sao2|temp|temperature|gyr\w*|magnet\w*|rad"),
    (Quantity.OTHER, r"rotation|di|aux|id|trigger|crc\d*|blood|lim|limit\w*|leak|snore|count|number"),
    (Quantity.PHASE, r"phase|rzphase"),
    (Quantity.ACCELERATION, r"acc[xyz]?|accel\w*|beschleunigung|aceleracion|gravity|g?force?[xyz]|gf[xyz]"),
    (Quantity.PULSE, r"ppg\w*|pleth\w*|bvp|pulse|cardiac|photopleth\w*|ir|infrared|green|red"),
    (Quantity.MAGNITUDE, r"magnitude|rzmag"),
    (Quantity.AIRFLOW, r"(?:air|c|n)?flow\d*|(?:oro)?nasal|cannula|thermistor|pneumotach\w*|spiro\w*|fluss|flujo"),
    (Quantity.BREATH, r"resp\d*|respir\w*|rsp(?:\d+[a-z]?)?|breath\w*|atmung|atem\w*|ademhaling|effort|rip|pzt"),
    (Quantity.BREATH, r"belt|thorax|thoracic|thorac|thor|tho|chest|ribcage|abdomen|abdominal|abdom|abdo?"),
    (Quantity.BAND_READING, r"band|strap|force\d*|impedance|bioz|bioimpedance|ohms?"),
    (Quantity.EEG, rf"eeg\w*|{_EEG_SITES}"),
    (Quantity.COUNTER, r"n?seq|sequence|index|idx|counter|row|unnamed|packet|frame|nr|no"),
)
_PATTERNS = [(quantity, re.compile(pattern)) for quantity, pattern in _WORDS]
_PLETHYSMOGRAPHY = re.compile(r"pleth\w*")
_RESPIRATORY = re.compile(r"resp|respir\w*|rip|inductance|inductive")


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
    plain = re.sub(r"\b(milli|micro|nano)[ _-](?=sec)", r"\1", plain.replace("_", " "))
    return tuple(re.findall(r"[^\W_]+", _METRES_PER_SECOND_SQUARED.sub(" mps2 ", plain)))


def is_unit(text: str) -> bool:
    words = _words(text)
    return len(words) == 1 and (words[0] in TICKS_PER_SECOND or words[0] in UNITS_PER_G or words[0] in ("ohm", "mv"))


def read_heading(text: str) -> Heading:
    words = _words(text)
    axes = [found[1] for word in words if (found := re.fullmatch(r"(?:a|acc|accel|gf|gforce|.*tion)?([xyz])", word))]
    axis = axes[0] if axes else None
    return Heading(text, words, _quantity(words, axis), axis)


def _quantity(words: tuple[str, ...], axis: str | None) -> Quantity:
    if any(map(_RESPIRATORY.fullmatch, words)):  # respiratory inductance plethysmography is a belt, and no PPG
        words = tuple(word for word in words if not _PLETHYSMOGRAPHY.fullmatch(word))
    quantity = next((fit for fit, pattern in _PATTERNS if any(map(pattern.fullmatch, words))), Quantity.UNKNOWN)
    if not words or quantity == Quantity.TIME:
        return quantity
    if words[0] == "eeg":
        return Quantity.EEG
    if len(words) > 1 and {"t", "ts"} & {words[0], words[-1]} and not axis and quantity != Quantity.UNKNOWN:
        return Quantity.TIME  # t_resp, ecg_t
    if words[0] == "x" and len(words) == 2 and words[1] in TICKS_PER_SECOND:
        return Quantity.TIME  # a chart's horizontal axis
    if axis and ("mag" in words or words[-1] == "ut"):
        return Quantity.OTHER  # a compass
    is_worn = quantity in (Quantity.BAND_READING, Quantity.BREATH) and words[-1] != "ohm"  # force_x, chest_x
    if axis and (quantity == Quantity.UNKNOWN or (is_worn and not {"rsp", "rspec"} & set(words))):
        return Quantity.ACCELERATION  # BIOPAC heads a wireless belt "RSP, X, RSPEC-R"
    if quantity != Quantity.UNKNOWN:
        return quantity
    if re.fullmatch(r"ts?\d*", words[0]) or (words[0] in TICKS_PER_SECOND and len(words[0]) > 1) or words == ("s",):
        return Quantity.TIME
    if words in (("mag",), ("rz", "mag")):
        return Quantity.MAGNITUDE
    return Quantity.COUNTER if words in (("n",), ("i",)) else quantity

"""The seam between a driver, which knows one device, and the live source, which knows how to wait for it."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Protocol, TypeVar

from breathclick.core.errors import BreathclickError
from breathclick.core.kinds import SensorKind
from breathclick.core.samples import SampleBlock

T = TypeVar("T")
EXACTLY = "="  # mic:Head takes any name with Head in it, and mic:=Headset only that name


class UnavailableError(BreathclickError):
    """The device cannot be used just now. The message is shown once, and the source keeps trying."""


class Feed(Protocol):
    """What a driver reports to during one connection."""

    closed: threading.Event  # once it is set, the driver lets go of the device and returns

    @property
    def eeg_wanted(self) -> bool:
        """It may change at any time. EEG that is fed while it is not wanted is dropped."""

    def now(self) -> float: ...

    def started(self) -> None:
        """The device has been told to send, so from here on silence is a fault."""

    def idle(self, reason: str) -> None:
        """The driver has stopped the device on purpose, so silence is no fault until `started`."""

    def packet(self, origin: str, content: bytes) -> None:
        """Bytes as they arrived, for the raw dump."""

    def samples(self, block: SampleBlock) -> None:
        """Times are on the clock of `now`."""

    def bad_packets(self, count: int = 1) -> None: ...

    def battery(self, percent: float) -> None: ...


class DeviceDriver(ABC):
    first_sample_within_s = 5.0
    silent_for_at_most_s = 3.0
    # What the user is told when an attempt has brought no sample. Each is a whole message, with {title} in it.
    if_unanswered = "The {title} does not answer; switch it off and on again."
    if_silent = "The {title} sends nothing; switch it off and on again."
    if_garbled = (
        "The {title} sends data that cannot be understood; "
        "check that it is the right device, or look at its packets with `breathclick record --dump`."
    )

    def __init__(self, title: str, kind: SensorKind, which: str) -> None:
        self.title, self.kind = title, kind
        self.which = which  # the user's words at first, and the one device after `keep_device`
        self.found = which

    @abstractmethod
    def stream(self, feed: Feed) -> None:
        """Finds the device and feeds its samples until it is lost or `feed.closed` is set."""

    def keep_device(self) -> None:
        """The device that was found has delivered, so from now on no other will do."""
        self.which = self.found


def fits(which: str, *names: str) -> bool:
    if which.startswith(EXACTLY):
        return which.removeprefix(EXACTLY) in names
    return any(which.casefold() in name.casefold() for name in names)


def choose(which: str, devices: Mapping[tuple[str, str], T], family: str) -> T | None:
    """The one device that `which` means, of those listed by name and address. Of several, none is taken."""
    matching = [names for names in devices if fits(which, *names)]
    exact = [names for names in matching if which.casefold() in map(str.casefold, names)]
    if len(exact or matching) > 1:
        distinct = next((at for at in (0, -1) if len({names[at] for names in matching}) == len(matching)), -1)
        options = " or ".join(f'"{family}:{names[distinct]}"' for names in matching[:6])
        raise UnavailableError(f"Several devices could be meant; choose {options} as the source.")
    return devices[(exact or matching)[0]] if matching else None


def decoded(feed: Feed, decode: Callable[[bytes], T], packet: bytes) -> T | None:
    """None, and one more bad packet, if `decode` raises ValueError."""
    try:
        return decode(packet)
    except ValueError:
        feed.bad_packets()
        return None

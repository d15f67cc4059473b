"""macOS and Windows cannot be run here, so a stub client raises their errors, worded as bleak's sources word them."""

import asyncio
from types import SimpleNamespace

import pytest
from bleak.exc import BleakError, BleakGATTProtocolError

from breathclick.sensors.driver import UnavailableError
from breathclick.sensors.links.ble import BleLink

APPLE = "Failed to update the notification status for characteristic 17: Error Domain="


class WindowsOSError(OSError):
    winerror = 0x8065000F - 2**32


def subscribe(error, can_pair):
    steps = []

    async def start_notify(*_):
        steps.append("subscribe")
        if "pair" not in steps:
            raise error

    async def pair():
        if not can_pair:
            raise NotImplementedError
        steps.append("pair")

    asyncio.run(BleLink(SimpleNamespace(start_notify=start_notify, pair=pair), asyncio.Event()).subscribe("", print))
    return steps


@pytest.mark.parametrize(
    "error",
    [BleakGATTProtocolError(0x05), WindowsOSError(), BleakError("Could not start notify on 0011: Access Denied")],
)
def test_on_windows_it_pairs_and_asks_again(error):
    assert subscribe(error, can_pair=True) == ["subscribe", "pair", "subscribe"]


@pytest.mark.parametrize(
    ("error", "advice"),
    [
        (BleakError(APPLE + 'CBATTErrorDomain Code=15 "Encryption is insufficient."'), "accept the system's request"),
        (BleakError(APPLE + 'CBATTErrorDomain Code=5 "Authentication is insufficient."'), "accept the system's"),
        (BleakError(APPLE + 'CBErrorDomain Code=14 "Peer removed pairing information"'), "remove it .* pair it again"),
    ],
)
def test_on_macos_it_says_what_to_do(error, advice):
    with pytest.raises(UnavailableError, match=advice):
        subscribe(error, can_pair=False)


@pytest.mark.parametrize(
    "error", [BleakGATTProtocolError(0x03), BleakError(APPLE + "CBATTErrorDomain Code=3"), OSError()]
)
def test_another_error_is_no_demand(error):
    with pytest.raises(type(error)):
        subscribe(error, can_pair=True)

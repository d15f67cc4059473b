"""Recognises a device's demand to be paired, which each system words in its own way."""

import re

from bleak.exc import BleakGATTProtocolError
from bleak.exc import BleakGATTProtocolErrorCode as AttError

_DEMANDS = (
    AttError.INSUFFICIENT_AUTHENTICATION,
    AttError.INSUFFICIENT_AUTHORIZATION,
    AttError.INSUFFICIENT_ENCRYPTION_KEY_SIZE,
    AttError.INSUFFICIENT_ENCRYPTION,
)
_WINDOWS_ATT_ERRORS = 0x80650000  # E_BLUETOOTH_ATT_* in winerror.h: this plus the code
_APPLE_ATT_ERROR = re.compile(r"CBATTErrorDomain Code=(\d+)")  # as bleak's PeripheralDelegate.py passes it on
# BlueZ's words (bleak's bluezdbus/utils.py), and Windows' status as bleak's winrt/client.py words it.
_DEMAND_WORDS = re.compile(r"Not paired|org\.bluez\.Error\.Authentication|: Access Denied")
_FORGOTTEN = re.compile(r"CBErrorDomain Code=1[45]\b")  # peerRemovedPairingInformation and encryptionTimedOut


def demands_pairing(error: Exception) -> bool:
    return _att_code(error) in _DEMANDS or bool(_DEMAND_WORDS.search(str(error)))


def has_forgotten_pairing(error: Exception) -> bool:
    """The computer still holds a key that the device has lost, so pairing cannot succeed until that is removed."""
    return bool(_FORGOTTEN.search(str(error)))


def _att_code(error: Exception) -> int | None:
    if isinstance(error, BleakGATTProtocolError):
        return error.code
    if found := _APPLE_ATT_ERROR.search(str(error)):
        return int(found[1])
    result: int | None = getattr(error, "winerror", None)
    return result and result % 2**32 - _WINDOWS_ATT_ERRORS

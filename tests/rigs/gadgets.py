"""The firmware of each Bluetooth device, for tests.rigs.bluez. Its encoders share no code with the product's decoders.

Each gadget's `spec` is the source that reads it, and its `send` takes a SampleBlock at any rate and sends it at once,
at the device's own rate. Send at real time or at more than three times that: in between, the rate is taken as measured.
"""

import struct

import numpy as np

from tests.rigs.bluez import Gadget
from tests.rigs.packets import Sampler, binary_record, pack_bits

BATTERY = "00002a19-0000-1000-8000-00805f9b34fb"


def _pieces(content, size=20):
    return [content[at : at + size] for at in range(0, len(content), size)]


class NordicBand(Gadget):
    """Sends the built-in binary layout at 20 Hz, cut into 20-byte notifications with no regard for its records."""

    spec = "uart,layout=binary"
    service = "6e400001-b5a3-f393-e0a9-e50e24dcca9e"
    IN, OUT = "6e400002-b5a3-f393-e0a9-e50e24dcca9e", "6e400003-b5a3-f393-e0a9-e50e24dcca9e"
    characteristics = ((IN, "write-without-response"), (OUT, "notify"), (BATTERY, "read"))

    def __init__(self, name="Band", address="AA:BB:CC:DD:EE:01", battery=90):
        super().__init__(name, address)
        self.battery, self.counter, self._sampler = battery, 0, Sampler(20)

    def read(self, uuid):
        return bytes([self.battery])

    def was_subscribed(self, uuid):
        self.streaming = True

    def send(self, block):
        magnitudes = self._sampler.take(block)[:, 0]
        records = [binary_record(self.counter + at, magnitude) for at, magnitude in enumerate(magnitudes)]
        self.counter += len(records)
        self.send_bytes(b"".join(records))

    def send_bytes(self, content):
        self.notify(self.OUT, *_pieces(content))


class HealthyPi(Gadget):
    spec = "healthypi"
    service, RESPIRATION = "00001122-0000-1000-8000-00805f9b34fb", "babe4a4c-7789-11ed-a1eb-0242ac120002"
    characteristics = ((RESPIRATION, "notify"),)
    COUNTS_PER_UNIT = 1000

    def __init__(self, name="healthypi 5", address="AA:BB:CC:DD:EE:02"):
        super().__init__(name, address)
        self._sampler = Sampler(62.5, 8)

    def was_subscribed(self, uuid):
        self.streaming = True

    def send(self, block):
        counts = np.round(self._sampler.take(block)[:, 0] * self.COUNTS_PER_UNIT).astype("<i4")
        self.notify(self.RESPIRATION, *_pieces(counts.tobytes(), 32))


class PolarH10(Gadget):
    spec = "polar"
    service = "fb005c80-02e7-f387-1cad-8acd2d8df0c8"
    CONTROL, DATA = "fb005c81-02e7-f387-1cad-8acd2d8df0c8", "fb005c82-02e7-f387-1cad-8acd2d8df0c8"
    HEART_RATE = "00002a37-0000-1000-8000-00805f9b34fb"
    characteristics = ((CONTROL, "read write indicate"), (DATA, "notify"), (BATTERY, "read"), (HEART_RATE, "notify"))
    # For each stream: the settings it offers, the end of its reply to a start, its real rate and a frame's samples.
    streams = ((2, "00 04 1900 3200 6400 C800 01 01 1000 02 03 0200 0400 0800", "01", 200, 36),)

    def __init__(self, name="Polar H10 821A5D29", address="AA:BB:CC:DD:EE:03", battery=90):
        super().__init__(name, address)
        self.battery, self.on_charger, self._clock_s = battery, False, 0.0

    def read(self, uuid):
        return bytes([self.battery])

    def was_disconnected(self):
        self.streaming = self.streaming and self.on  # it measures on until it is told to stop

    def was_written(self, uuid, content):
        operation, stream = content[:2]
        known = next((known for known in self.streams if known[0] == stream), None)
        status = 3 if not known else 13 if self.on_charger else 6 if operation == 2 and self.streaming else 0
        head = bytes([0xF0, operation, stream, status])
        if status:
            self.notify(self.CONTROL, head)
        elif operation == 1:  # in two parts, and after an echo of the feature mask
            settings = bytes.fromhex(known[1])
            self.notify(self.CONTROL, b"\x0f\x05\x00", head + b"\x01" + settings[:5], head + b"\x00" + settings[5:])
        else:
            self.notify(self.CONTROL, head + b"\x00" + bytes.fromhex(known[2] if operation == 2 else ""))
            self._stream, _, _, self._rate_hz, self._frame_samples = known
            self._rate_hz = self._real_rate(content)
            self._sampler = Sampler(self._rate_hz, self._frame_samples)
            self.streaming = operation == 2

    def _real_rate(self, request):
        return self._rate_hz

    def send_heart_rate(self, with_a_beat):
        """With no beat, the last rate is repeated."""
        self.notify(self.HEART_RATE, bytes.fromhex("10 48 5503" if with_a_beat else "00 48"))

    def frames(self, block):
        frames = []
        for samples in _pieces(self._sampler.take(block), self._frame_samples):
            self._clock_s += len(samples) / self._rate_hz
            stamp_ns = 599_616_000_000_000_000 + round(self._clock_s * 1e9)
            frames.append(struct.pack("<BQ", self._stream, stamp_ns) + self._payload(samples))
        return frames

    def send(self, block):
        self.notify(self.DATA, *self.frames(block))

    def _payload(self, samples):
        return b"\x01" + np.round(samples * 1000).astype("<i2").tobytes()


class VeritySense(PolarH10):
    """With the firmware that offers PPG at 135 Hz and sends it at 55."""

    FACTOR = struct.unpack("<f", bytes.fromhex("40DA7F39"))[0]
    streams = (
        (2, "00 01 3400 01 01 1000 02 01 0800 04 01 03", "05 01 40DA7F39", 52, 42),
        (1, "00 01 8700 01 01 1600 04 01 04", "", 55, 22),
    )

    SDK_ACCELERATION = (
        2,
        "00 05 1A00 3400 6800 D000 A001 01 01 1000 02 02 0200 0800 04 01 03",
        "05 01 40DA7F39",
        0,
        42,
    )

    def __init__(self, name="Polar Sense B5F2A129", address="AA:BB:CC:DD:EE:04", has_sdk_mode=False):
        super().__init__(name, address)
        self.has_sdk_mode, self.in_sdk_mode = has_sdk_mode, False

    def was_written(self, uuid, content):
        if content != b"\x02\x09" or not self.has_sdk_mode:
            return super().was_written(uuid, content)
        status = 6 if self.in_sdk_mode else 12 if self.streaming else 0
        if not status:
            self.in_sdk_mode, self.streams = True, (self.SDK_ACCELERATION, self.streams[1])
        return self.notify(self.CONTROL, bytes([0xF0, 2, 9, status]))

    def _real_rate(self, request):
        return self._rate_hz or int.from_bytes(request[4:6], "little") or 1

    def _payload(self, samples):
        is_light = self._stream == 1
        counts = np.round(samples[:, [0, 0, 0, 0]] * [1, 1, 1, 0] if is_light else samples / self.FACTOR).astype(int)
        steps = np.diff(counts, axis=0)
        width = int(np.abs(steps).max()).bit_length() + 1
        reference = pack_bits(counts[0], 24 if is_light else 16)
        return b"\x80" + reference + bytes([width, len(steps)]) + pack_bits(steps.ravel(), width)


def _muse(number):
    return f"273e{number:04x}-4c4d-454d-96be-f03bac821358"


class Muse2(Gadget):
    """The PPG goes out on `pulse_channel`, and noise on `noise_channels`. Each electrode shows its own steady level."""

    spec = "muse"
    service, CONTROL, TELEMETRY = "0000fe8d-0000-1000-8000-00805f9b34fb", _muse(1), _muse(0xB)
    EEG, PPG = tuple(map(_muse, (3, 4, 5, 6))), tuple(map(_muse, (0xF, 0x10, 0x11)))
    characteristics = (
        (CONTROL, "write-without-response notify"),
        *((uuid, "notify") for uuid in (*EEG, *PPG, TELEMETRY)),
    )
    START = "d"

    def __init__(self, name="Muse-1A2B", address="AA:BB:CC:DD:EE:05", pulse_channel=1, noise_channels=(0,), battery=80):
        super().__init__(name, address)
        self.pulse_channel, self.noise_channels, self.battery = pulse_channel, noise_channels, battery
        self.commands, self.counter, self._eeg_counter = [], 65_530, 65_500
        self._sampler, self._noise = Sampler(64, 6), np.random.default_rng(0)

    def was_written(self, uuid, content):
        assert (content[0], content[-1:]) == (len(content) - 1, b"\n")
        self.commands.append(content[1:-1].decode())
        self.streaming = self.commands[-1] == self.START or (self.streaming and self.commands[-1] != "h")
        if self.commands[-1] == "s":
            reply = f'{{"hn":"{self.name}","bp":{self.battery},"rc":0}}'.encode()
            self.notify(uuid, *(bytes([len(piece)]) + piece.ljust(19, b"}") for piece in _pieces(reply, 19)))

    def send(self, block):
        for light in _pieces(np.round(self._sampler.take(block)[:, 0]), 6):
            self.bluez.call(lambda light=light: self._send_six(light))

    def _send_six(self, light):
        self.counter += 1
        channels = {channel: self._noise.integers(900, 1100, 6) for channel in self.noise_channels}
        for channel, values in (channels | {self.pulse_channel: light}).items():
            self.notify(self.PPG[channel], struct.pack(">H", self.counter % 65_536) + pack_bits(values, 24, "big"))
        for _ in range(2):
            self._eeg_counter += 1
            for electrode in (3, 2, 0, 1):
                levels = pack_bits([2048 + 128 * electrode] * 12, 12, "big")
                self.notify(self.EEG[electrode], struct.pack(">H", self._eeg_counter % 65_536) + levels)


class MuseAthena(Muse2):
    DATA = _muse(0x13)
    characteristics = ((Muse2.CONTROL, "write-without-response notify"), (DATA, "notify"), (_muse(0x14), "notify"))
    START = "L1"

    def __init__(self, name="MuseS-7C3D", address="AA:BB:CC:DD:EE:06", battery=80):
        super().__init__(name, address, battery=battery)

    def _send_six(self, light):
        packets = b""
        for three in _pieces(light, 3):
            self.counter += 1
            blocks = [(0x11, pack_bits([8192, 8292, 8392, 8492] * 4, 14))] * 3
            blocks += [
                (0x98, struct.pack("<H18x", 256 * self.battery)),
                (0x47, bytes(36)),
                (0x34, pack_bits(np.repeat(three, 4), 20)),
            ]
            body = b"".join(bytes([tag, 0, 0, 0, 0]) + content for tag, content in blocks)
            packets += struct.pack("<BH6x", 9 + len(body), self.counter % 65_536) + body
        self.notify(self.DATA, packets)


class VernierBelt(Gadget):
    spec = "vernier"
    service = "d91714ef-28b9-4f91-ba16-f0d9a604f112"
    COMMAND, RESPONSE = "f4bf14a6-c7d5-4b6d-8aa8-df1a7c83adcb", "b41e6675-a329-40e0-aa01-44d2f444babe"
    characteristics = ((COMMAND, "write-without-response"), (RESPONSE, "notify"))

    def __init__(self, name="GDX-RB 0K1002F4", address="AA:BB:CC:DD:EE:07", battery=70):
        super().__init__(name, address)
        self.battery, self.commands, self._waiting, self._sampler = battery, [], b"", Sampler(20, 4)

    def was_written(self, uuid, content):
        assert len(content) <= 20
        self._waiting += content
        if len(self._waiting) < self._waiting[1]:
            return
        command, self._waiting = self._waiting, b""
        if command[3] != (sum(command) - command[3]) % 256:
            return
        self.commands.append(command[4])
        body = {0x10: bytes(10) + bytes([self.battery, 0]), 0x55: bytes(152)}.get(command[4], b"\0")
        self.notify(self.RESPONSE, *_pieces(bytes([0x98, 6 + len(body), 0, 0, command[4], command[2]]) + body))
        self.streaming = command[4] == 0x18 or (self.streaming and command[4] != 0x19)

    def send(self, block):
        for force in _pieces(self._sampler.take(block)[:, 0], 4):
            self.notify(self.RESPONSE, *_pieces(struct.pack("<BB2xBHBx4f", 0x20, 25, 6, 2, 4, *force)))

"""A ProtoCentral MAX30001 board, with the firmware that flags no frame, on a pseudo-terminal. It can be unplugged."""

import os
import struct

import pytest

from tests.rigs.packets import Sampler, protocentral_frame
from tests.rigs.xserver import wait_for

termios = pytest.importorskip("termios", reason="needs pseudo-terminals")


class SerialBoard:
    COUNTS_PER_UNIT = 1000

    def __init__(self, folder):
        self.port = folder / "ttyBOARD"
        self.spec = f"serial:{self.port}"
        self._near = self._far = None
        self._sampler = Sampler(128)

    def __enter__(self):
        self.switch_on()
        return self

    def __exit__(self, *_):
        self.switch_off()

    def switch_on(self):
        import fcntl
        import tty

        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        fcntl.ioctl(self._near, termios.TIOCPKT, struct.pack("i", 1))  # reads now begin with a byte of news
        os.set_blocking(self._near, False)
        self.port.symlink_to(os.ttyname(self._far))
        self._opened, self._heard = False, b""

    def switch_off(self):
        if self._near is not None:
            self.port.unlink()
            os.close(self._near)
            os.close(self._far)
            self._near = None

    @property
    def baud(self):
        return {termios.B57600: 57_600, termios.B115200: 115_200}.get(termios.tcgetattr(self._far)[4])

    def heard(self):
        """All that the program has written."""
        try:
            while packet := os.read(self._near, 4096):
                self._opened |= bool(packet[0] & termios.TIOCPKT_FLUSHREAD)
                self._heard += packet[1:]
        except BlockingIOError:
            pass
        return self._heard

    def wait_until_streaming(self):
        """Until a program has opened the port, which throws away whatever was sent before."""
        wait_for(lambda: self.heard() is not None and self._opened, "the port to be opened")
        self._opened = False

    def send(self, block):
        counts = (self._sampler.take(block)[:, 0] * self.COUNTS_PER_UNIT).round().astype(int)
        self.send_bytes(b"".join(protocentral_frame(struct.pack("<iii", 0, count, 0)) for count in counts))

    def send_bytes(self, content):
        import select

        rest = memoryview(content)
        while rest:
            wait_for(lambda: select.select([], [self._near], [], 1)[1], "the program to read")
            rest = rest[os.write(self._near, rest[:2048]) :]

"""A private D-Bus with a stand-in for BlueZ on it, against which unmodified bleak scans, connects and subscribes.

with Bluez() as bluez:  # give bluez.env to the program under test
    band = bluez.add(NordicBand())  # from tests.rigs.gadgets
    band.wait_until_streaming()
    band.send(samples)
"""

import asyncio
import shutil
import subprocess
import tempfile
import threading
from pathlib import Path

import pytest

from tests.rigs.xserver import TIMEOUT_S, wait_for

dbus_fast = pytest.importorskip("dbus_fast", reason="BlueZ is Linux's")
Message, Variant = dbus_fast.Message, dbus_fast.Variant

ADAPTER = "/org/bluez/hci0"
_OBJECTS = "org.freedesktop.DBus.ObjectManager"
_DEVICE, _CHARACTERISTIC = "org.bluez.Device1", "org.bluez.GattCharacteristic1"


class Gadget:
    """A device's radio. A subclass adds its firmware."""

    service = ""
    characteristics = ()  # pairs of a UUID and its flags
    demands_pairing = False
    pairing_error = ("org.bluez.Error.Failed", "Operation failed with ATT error: 0x05")
    accepts_pairing = True

    def __init__(self, name, address):
        self.name, self.address = name, address
        self.path = f"{ADAPTER}/dev_{address.replace(':', '_')}"
        self.on, self.connected, self.paired, self.streaming = True, False, False, False
        self.connections = 0
        self.subscribed, self.written = set(), []
        self.bluez = None

    def path_of(self, uuid):
        return f"{self.path}/service0010/char{0x11 + list(dict(self.characteristics)).index(uuid):04x}"

    def was_subscribed(self, uuid):
        pass

    def was_written(self, uuid, content):
        pass

    def was_disconnected(self):
        self.streaming = False

    def read(self, uuid):
        return b""

    def notify(self, uuid, *packets):
        def send():
            for packet in packets if uuid in self.subscribed else ():
                self.bluez.changed(self.path_of(uuid), _CHARACTERISTIC, Value=Variant("ay", bytes(packet)))

        self.bluez.call(send)

    def wait_until_streaming(self):
        wait_for(lambda: self.connected and self.streaming, f"{self.name} to be started")

    def switch_off(self):
        self.on = False
        self.bluez.call(lambda: self.bluez.disconnect(self))

    def switch_on(self):
        self.on = True


class Bluez:
    def __init__(self):
        if not shutil.which("dbus-daemon"):
            pytest.skip("needs dbus-daemon")
        self._folder = tempfile.TemporaryDirectory()  # a socket's path must be shorter than pytest's are
        self._socket = Path(self._folder.name) / "bus"
        self.env = {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={self._socket}"}
        self._gadgets, self._scanning = [], False
        adapter = {"Address": Variant("s", "00:11:22:33:44:55"), "Roles": Variant("as", ["central"])}
        self._objects = {ADAPTER: {"org.bluez.Adapter1": adapter | {"Powered": Variant("b", True)}}}
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)

    def __enter__(self):
        address = f"--address={self.env['DBUS_SYSTEM_BUS_ADDRESS']}"
        command = ["dbus-daemon", "--session", "--nofork", "--print-address", address]
        self._daemon = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self._daemon.stdout.readline()
        self._thread.start()
        asyncio.run_coroutine_threadsafe(self._serve(), self._loop).result(TIMEOUT_S)
        return self

    def __exit__(self, *_):
        self.call(self._advertising.cancel)
        self.call(self._bus.disconnect)
        self._daemon.terminate()
        self._daemon.communicate()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
        self._folder.cleanup()

    def add(self, gadget):
        gadget.bluez = self
        self._gadgets.append(gadget)
        return gadget

    def set_powered(self, powered):
        def switch():
            for gadget in () if powered else self._gadgets:
                self.disconnect(gadget)
            self.changed(ADAPTER, "org.bluez.Adapter1", Powered=Variant("b", powered))

        self.call(switch)

    def call(self, action):
        """Does it on the bus's thread, and waits until all that it sent has left."""

        async def act():
            action()
            if self._bus.connected:
                await self._bus.call(Message("org.freedesktop.DBus", "/", "org.freedesktop.DBus.Peer", "Ping"))

        if threading.current_thread() is self._thread:
            action()
        else:
            asyncio.run_coroutine_threadsafe(act(), self._loop).result(TIMEOUT_S)

    def changed(self, path, interface, **properties):
        self._objects[path][interface].update(properties)
        body = [interface, properties, []]
        self._bus.send(
            Message.new_signal(path, "org.freedesktop.DBus.Properties", "PropertiesChanged", "sa{sv}as", body)
        )

    def disconnect(self, gadget):
        if gadget.connected:
            gadget.connected = False
            gadget.subscribed.clear()
            gadget.was_disconnected()
            self.changed(gadget.path, _DEVICE, ServicesResolved=Variant("b", False), Connected=Variant("b", False))

    async def _serve(self):
        from dbus_fast.aio import MessageBus

        self._bus = await MessageBus(bus_address=self.env["DBUS_SYSTEM_BUS_ADDRESS"]).connect()
        self._bus.add_message_handler(self._answer)
        await self._bus.request_name("org.bluez")
        self._advertising = asyncio.create_task(self._advertise())

    async def _advertise(self):
        while True:
            await asyncio.sleep(0.05)
            for gadget in self._gadgets if self._scanning else ():
                if gadget.on and not gadget.connected:
                    self.appear(gadget)
                    self.changed(gadget.path, _DEVICE, RSSI=Variant("n", -50))

    def _add_object(self, path, interface, **properties):
        if path not in self._objects:
            self._objects[path] = {interface: {name: Variant(*value) for name, value in properties.items()}}
            self._bus.send(
                Message.new_signal("/", _OBJECTS, "InterfacesAdded", "oa{sa{sv}}", [path, self._objects[path]])
            )

    def appear(self, gadget):
        names = {"Address": ("s", gadget.address), "Name": ("s", gadget.name), "Alias": ("s", gadget.name)}
        flags = dict.fromkeys(("Connected", "ServicesResolved", "Paired"), ("b", False))
        self._add_object(gadget.path, _DEVICE, Adapter=("o", ADAPTER), UUIDs=("as", [gadget.service]), **names, **flags)

    def connect(self, gadget):
        gadget.connected, gadget.connections = True, gadget.connections + 1
        self.changed(gadget.path, _DEVICE, Connected=Variant("b", True))
        service = f"{gadget.path}/service0010"
        owner = {"Device": ("o", gadget.path), "Primary": ("b", True)}
        self._add_object(service, "org.bluez.GattService1", UUID=("s", gadget.service), **owner)
        for uuid, flags in gadget.characteristics:
            rest = {"Service": ("o", service), "Flags": ("as", flags.split()), "Value": ("ay", b""), "MTU": ("q", 23)}
            self._add_object(gadget.path_of(uuid), _CHARACTERISTIC, UUID=("s", uuid), **rest)
        self.changed(gadget.path, _DEVICE, ServicesResolved=Variant("b", True))

    def _answer(self, call):
        if call.message_type != dbus_fast.MessageType.METHOD_CALL:
            return None
        if call.member == "GetManagedObjects":
            return Message.new_method_return(call, "a{oa{sa{sv}}}", [self._objects])
        if call.member in ("StartDiscovery", "StopDiscovery"):
            self._scanning = call.member == "StartDiscovery"
        gadget = next((gadget for gadget in self._gadgets if call.path.startswith(gadget.path)), None)
        return (gadget and self._answer_for(gadget, call)) or Message.new_method_return(call)

    def _answer_for(self, gadget, call):
        uuid = next((uuid for uuid, _ in gadget.characteristics if gadget.path_of(uuid) == call.path), None)
        if call.member == "Disconnect":
            self.disconnect(gadget)
        elif not gadget.on or (uuid and not gadget.connected):
            return Message.new_error(call, "org.bluez.Error.Failed", "Not connected")
        elif call.member == "Connect":
            self.connect(gadget)
        elif call.member == "Pair" and not gadget.accepts_pairing:
            return Message.new_error(call, "org.bluez.Error.AuthenticationFailed", "Authentication Failed")
        elif call.member in ("StartNotify", "WriteValue") and gadget.demands_pairing and not gadget.paired:
            return Message.new_error(call, *gadget.pairing_error)
        elif call.member == "Pair":
            gadget.paired = True
            self.changed(gadget.path, _DEVICE, Paired=Variant("b", True))
        elif call.member == "StartNotify":
            gadget.subscribed.add(uuid)
            gadget.was_subscribed(uuid)
        elif call.member == "StopNotify":
            gadget.subscribed.discard(uuid)
        elif call.member == "ReadValue":
            return Message.new_method_return(call, "ay", [gadget.read(uuid)])
        elif call.member == "WriteValue":
            gadget.written.append(bytes(call.body[0]))
            gadget.was_written(uuid, bytes(call.body[0]))
        return None

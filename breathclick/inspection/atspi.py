"""Targets from AT-SPI, the accessibility bus on Linux. One search gives them all, where a walk would take seconds."""

import asyncio
import contextlib
import struct
from collections.abc import Coroutine, Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from dbus_fast import DBusError, InvalidAddressError, Message, MessageType, Variant
from dbus_fast.aio import MessageBus

from breathclick.control.inquiries import Area, Target
from breathclick.control.state import Screen
from breathclick.core.errors import BreathclickError
from breathclick.inspection.contract import MOST_TARGETS, digest_of, with_surround
from breathclick.inspection.inspector import NO_ANSWER
from breathclick.inspection.x11_windows import X11Windows

T = TypeVar("T")
Node = tuple[str, str]  # a name on the bus, and a path

NO_BUS = "This desktop has no accessibility service; install the package at-spi2-core, and log in again."
PATIENCE_S, BYSTANDER_PATIENCE_S = 2.0, 0.3
CALLS_AT_ONCE = 40
FRAME_TOLERANCE_PX = 120  # a title bar or a shadow

# The numbers of AtspiRole and AtspiStateType, in atspi-constants.h.
_PASSWORD, _WEB_PAGE = 40, 95
_FIELDS = {_PASSWORD, 52, 61, 79}  # spin button, text, entry
_MENU_ITEMS, _MENU_BAR = {8, 35, 45}, 34
_CONTROLS = {7, 11, 33, 37, 43, 44, 51, 57, 62, 88, 130, *_FIELDS, *_MENU_ITEMS}
_IF_SELECTABLE = {26, 32, 56, 91}  # icon, list item, table cell, tree item: a web page's plain ones are not
_POPUPS = {2, 33, 41, 69}  # alert, menu, popup menu, window
_ACTIVE, _EDITABLE, _SELECTABLE, _SENSITIVE, _SHOWING = 1, 7, 22, 24, 25
_ALL, _ANY, _IN_TREE_ORDER, _ON_SCREEN = 1, 2, 1, 0
_PROPERTIES = "org.freedesktop.DBus.Properties"
_ACCESSIBLE, _COMPONENT, _COLLECTION = (f"org.a11y.atspi.{name}" for name in ("Accessible", "Component", "Collection"))


@dataclass(frozen=True)
class _Front:
    """The window in focus."""

    number: int
    program: str
    frame: Node
    area: Area
    scale: int  # GTK counts in its own pixels
    popups: list[Node]


class AtspiTree:
    def __init__(self, windows: X11Windows) -> None:
        self._windows, self._loop = windows, asyncio.new_event_loop()
        self._bus: MessageBus | None = None
        self._front: _Front | None = None
        with contextlib.suppress(BreathclickError):
            self._run(self._connect())

    def targets(self, screens: tuple[Screen, ...]) -> list[Target]:
        return self._run(self._targets()) or []

    def reread(self, target: Target, screens: tuple[Screen, ...]) -> Target | None:
        return self._run(self._reread(target))

    def _run(self, work: Coroutine[Any, Any, T]) -> T | None:
        try:
            return self._loop.run_until_complete(asyncio.wait_for(work, PATIENCE_S))
        except TimeoutError:
            raise BreathclickError(NO_ANSWER) from None
        except DBusError:  # the window has gone meanwhile, or cannot be searched
            return None

    async def _connect(self) -> None:
        if self._bus and self._bus.connected:
            return
        try:
            self._bus, service = await MessageBus().connect(), ("org.a11y.Bus", "/org/a11y/bus")
            await self._call(service, _PROPERTIES, "Set", "ssv", "org.a11y.Status", "IsEnabled", Variant("b", True))
            address = await self._call(service, "org.a11y.Bus", "GetAddress")
            self._bus.disconnect()
            self._bus = await MessageBus(address).connect()
        except (OSError, DBusError, InvalidAddressError) as error:
            self._bus = None
            raise BreathclickError(NO_BUS) from error

    async def _targets(self) -> list[Target]:
        await self._connect()
        self._front = front = await self._find_front()
        if not front:
            return []
        found: dict[Node, bool] = {}
        for root in (front.frame, *front.popups):
            searches = self._search(root, _CONTROLS, ()), self._search(root, _IF_SELECTABLE, [_SELECTABLE])
            found |= {node: root in front.popups for nodes in await asyncio.gather(*searches) for node in nodes}
        nodes, targets = list(found)[-MOST_TARGETS:], []
        for first in range(0, len(nodes), CALLS_AT_ONCE):
            some = nodes[first : first + CALLS_AT_ONCE]
            targets += await asyncio.gather(*(self._describe(front, node, found[node]) for node in some))
        pages = [
            await self._area(page, front.scale) for page in await self._search(front.frame, [_WEB_PAGE], (), most=1)
        ]
        return with_surround(filter(None, targets), pages)

    async def _reread(self, target: Target) -> Target | None:
        front, place = self._front, self._windows.focused_place()
        owner, path = target.handle.split()
        if not (front and place and place[0] == front.number and await self._has((owner, path), _SHOWING, _SENSITIVE)):
            return None
        now = await self._describe(front, (owner, path), target.in_popup)
        return now and replace(now, in_surround=target.in_surround)

    async def _find_front(self) -> _Front | None:
        """Its frame must lie where the window manager says. One that does not know its own place is no use."""
        if not (place := self._windows.focused_place()):
            return None
        number, process, area = place
        apps = await self._children(("org.a11y.atspi.Registry", "/org/a11y/atspi/accessible/root"))
        daemon = "org.freedesktop.DBus", "/org/freedesktop/DBus"
        asking = (self._call(daemon, daemon[0], "GetConnectionUnixProcessID", "s", app[0]) for app in apps)
        processes = await asyncio.gather(*asking, return_exceptions=True)
        own = [app for app, its in zip(apps, processes, strict=True) if its == process]
        for app in own or apps:  # a sandbox hides the process
            with contextlib.suppress(DBusError, *([] if own else [TimeoutError])):
                if front := await asyncio.wait_for(
                    self._front_in(app, number, area), None if own else BYSTANDER_PATIENCE_S
                ):
                    return front
        return None

    async def _front_in(self, app: Node, number: int, area: Area) -> _Front | None:
        await self._call(app, _ACCESSIBLE, "GetAttributes")  # Chromium takes this as the sign to build its tree
        fits, popups = [], []
        for child in await self._children(app):
            if await self._has(child, _SHOWING):
                for scale in (1, 2, 3):
                    own = await self._area(child, scale)
                    misfit = max(
                        abs(one - other) for one, other in zip(vars(own).values(), vars(area).values(), strict=True)
                    )
                    fits += [(not await self._has(child, _ACTIVE), misfit, child, scale)] * (
                        misfit <= FRAME_TOLERANCE_PX
                    )
                popups += [child] * (await self._call(child, _ACCESSIBLE, "GetRole") in _POPUPS)
        if not fits:
            return None
        _, _, frame, scale = min(fits)
        return _Front(number, await self._name(app), frame, area, scale, [one for one in popups if one != frame])

    async def _describe(self, front: _Front, node: Node, in_popup: bool) -> Target | None:
        try:
            role, name, area = await asyncio.gather(
                self._call(node, _ACCESSIBLE, "GetRole"), self._name(node), self._area(node, front.scale)
            )
            takes_text = role in _FIELDS and await self._has(node, _EDITABLE)
            if role in _MENU_ITEMS and not in_popup:
                parent = await self._call(node, _PROPERTIES, "Get", "ss", _ACCESSIBLE, "Parent")
                in_popup = await self._call(tuple(parent.value), _ACCESSIBLE, "GetRole") != _MENU_BAR
        except DBusError:
            return None
        area = area if in_popup else area.within(front.area)
        return Target(
            " ".join(node), area, digest_of(front.program, role, name), takes_text, in_popup, role == _PASSWORD
        )

    async def _search(
        self, root: Node, roles: Iterable[int], states: Iterable[int], most: int = MOST_TARGETS
    ) -> list[Node]:
        rule = [_bits([_SHOWING, _SENSITIVE, *states], 2), _ALL, {}, _ALL, _bits(roles, 5), _ANY, [], _ALL, False]
        signature = "(aiia{ss}iaiiasib)uib"
        found = await self._call(root, _COLLECTION, "GetMatches", signature, rule, _IN_TREE_ORDER, most, True)
        return [(owner, path) for owner, path in found]

    async def _children(self, node: Node) -> list[Node]:
        return [(owner, path) for owner, path in await self._call(node, _ACCESSIBLE, "GetChildren")]

    async def _name(self, node: Node) -> str:
        return str((await self._call(node, _PROPERTIES, "Get", "ss", _ACCESSIBLE, "Name")).value)

    async def _area(self, node: Node, scale: int) -> Area:
        return Area(*(scale * one for one in await self._call(node, _COMPONENT, "GetExtents", "u", _ON_SCREEN)))

    async def _has(self, node: Node, *states: int) -> bool:
        words = await self._call(node, _ACCESSIBLE, "GetState")
        return all(words[state // 32] >> state % 32 & 1 for state in states)

    async def _call(self, node: Node, interface: str, member: str, signature: str = "", *body: Any) -> Any:
        assert self._bus
        reply = await self._bus.call(Message(*node, interface, member, signature=signature, body=list(body)))
        if reply.message_type is MessageType.ERROR:
            raise DBusError(reply.error_name or "org.freedesktop.DBus.Error.Failed", "")
        return reply.body[0] if reply.body else None


def _bits(numbers: Iterable[int], words: int) -> list[int]:
    packed = sum(1 << number for number in set(numbers)).to_bytes(4 * words, "little")
    return list(struct.unpack(f"<{words}i", packed))

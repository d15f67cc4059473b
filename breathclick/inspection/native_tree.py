"""Targets from UI Automation on Windows and from the Accessibility API on macOS, through the xa11y package."""

import contextlib
import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import xa11y

from breathclick.control.inquiries import Area, OpenWindow, Target
from breathclick.control.state import Screen
from breathclick.core.errors import BreathclickError
from breathclick.inspection.contract import MOST_TARGETS, WINDOW_GONE, digest_of, with_surround

NOT_PERMITTED = "Other programs cannot be read; allow breathclick under Privacy & Security, Accessibility."
_FIELDS = "text_field", "text_area", "spin_button"
_ROLES = (*_FIELDS, "button", "check_box", "radio_button", "combo_box", "menu_item", "tab", "link", "switch", "slider")
_IF_FOCUSABLE = "list_item", "tree_item", "table_row"  # a web page's plain lists have these roles too
_WEB_PAGE = "web_area"
_SELECTOR = ", ".join((*_ROLES, *_IF_FOCUSABLE, _WEB_PAGE))
_SURFACES = "taskbar", "menu_bar", "flyout"


class NativeTree:
    def targets(self, screens: tuple[Screen, ...]) -> list[Target]:
        return list(itertools.islice(_targets(screens), MOST_TARGETS))

    def reread(self, target: Target, screens: tuple[Screen, ...]) -> Target | None:
        """An element is a snapshot, so only a new search tells."""
        return next((one for one in _targets(screens) if one.handle == target.handle), None)


class NativeWindows:
    """For macOS."""

    def focused(self) -> OpenWindow | None:
        with contextlib.suppress(xa11y.XA11yError):
            return next(_windows_of(xa11y.App.foreground(timeout=0)), (None,))[0]
        return None

    def all(self) -> list[OpenWindow]:
        with _explained():
            apps = sorted(xa11y.App.list(), key=lambda app: not app.is_foreground)
            self._listed = dict(pair for app in apps for pair in _windows_of(app))
            return list(self._listed)

    def bring_forward(self, handle: str) -> None:
        try:
            next(element for window, element in self._listed.items() if window.handle == handle).activate()
        except (xa11y.XA11yError, StopIteration, AttributeError) as error:
            raise BreathclickError(WINDOW_GONE) from error


@contextlib.contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except xa11y.PermissionDeniedError as error:
        raise BreathclickError(NOT_PERMITTED) from error


def _listed(elements: Any) -> list[xa11y.Element]:
    """In xa11y's type stubs, the method `App.list` hides the type."""
    return list(elements)


def _windows_of(app: xa11y.App) -> Iterator[tuple[OpenWindow, xa11y.Element]]:
    with contextlib.suppress(xa11y.XA11yError):
        for number, window in enumerate(sorted(_listed(app.windows()), key=lambda one: not one.active)):
            yield OpenWindow(f"{app.pid} {number}", app.name, window.name or ""), window


def _targets(screens: tuple[Screen, ...]) -> Iterator[Target]:
    """The window in focus with its menus, which may be windows of their own; then the task bar or menu bar."""
    with contextlib.suppress(xa11y.XA11yError), _explained():
        app = xa11y.App.foreground(timeout=0)
        children = _listed(app.children())
        if front := next((child for child in children if child.active), None):
            found = app.locator(f'{front.role}[active="true"]').first().descendant(_SELECTOR).elements()
            pages = [area for one in _listed(found) if one.role == _WEB_PAGE and (area := _area(one, screens))]
            yield from with_surround(_described(found, app.name, _area(front, screens), False, screens), pages)
        if any(child.role == "menu" or not (child.name or child.active) for child in children if child.visible):
            yield from _described(app.locator("menu menu_item").elements(), app.name, None, True, screens)
    with contextlib.suppress(xa11y.XA11yError):
        for surface in xa11y.ShellSurface.list():
            if surface.kind in _SURFACES:
                is_open = surface.kind == "flyout"
                shown = _described(surface.locator(_SELECTOR).elements(), "", None, is_open, screens)
                yield from (replace(one, in_surround=not is_open) for one in shown)


def _described(
    elements: list[xa11y.Element], program: str, window: Area | None, is_popup: bool, screens: tuple[Screen, ...]
) -> Iterator[Target]:
    for element in elements:
        role, name, area = element.role, element.name or "", _area(element, screens)
        if (
            area
            and role != _WEB_PAGE
            and element.visible
            and element.enabled
            and (role not in _IF_FOCUSABLE or element.focusable)
        ):
            parent = element.parent() if role == "menu_item" else None
            in_menu = parent is not None and parent.role != "menu_bar"
            area = area.within(window) if window and not in_menu else area
            if area.width and area.height:
                digest = digest_of(program, role, name)
                handle = f"{digest or role} {element.stable_id} {area}"
                takes_text = role in _FIELDS and element.editable
                yield Target(
                    handle, area, digest, takes_text, is_popup or in_menu, takes_text and _is_password(element)
                )


def _is_password(element: xa11y.Element) -> bool:
    """xa11y has no such role, so this goes by the system's own words."""
    words = " ".join(f"{key} {value}" for key, value in element.raw.items() if value).casefold()
    return "password" in words or "securetextfield" in words


def _area(element: xa11y.Element, screens: tuple[Screen, ...]) -> Area | None:
    """xa11y scales a monitor's size and leaves its corner in real pixels (xa11y-windows/src/dpi.rs)."""
    if not (bounds := element.bounds):
        return None
    x, y = bounds.x + bounds.width / 2, bounds.y + bounds.height / 2
    holding = (
        one for one in screens if 0 <= (x - one.x) * one.scale < one.width and 0 <= (y - one.y) * one.scale < one.height
    )
    screen = next(holding, screens[0])
    left, top, width, height = (
        round(screen.scale * one) for one in (bounds.x - screen.x, bounds.y - screen.y, bounds.width, bounds.height)
    )
    return Area(screen.x + left, screen.y + top, width, height)

"""The pages as they are offered at this moment: the caregiver's, with what the situation adds or rules out."""

from dataclasses import replace

from breathclick.control.actions import MENU, PAUSE, STOP_ALARM, Actions, Do, SwitchMapping, label_for, needs_screen
from breathclick.control.language import Language
from breathclick.control.mappings.bindings import Bindings
from breathclick.control.mappings.library import Catalogue
from breathclick.control.mappings.menu_file import (
    FIRST_PAGE,
    HELP_ITEM,
    MAPPINGS_PAGE,
    PHRASES_PAGE,
    SAVED_PAGE,
    Item,
    MenuPage,
    MenuPages,
    translated,
)
from breathclick.control.mode import WayOut

_STOP_ALARM = Item("Stop the alarm", (STOP_ALARM,))
_PAUSE: Actions = (PAUSE,)


def main_menu(
    catalogue: Catalogue, language: Language, bindings: Bindings, way_back: str, has_screen: bool, alarm: bool
) -> MenuPages:
    """`way_back` is the key of a mapping to offer, or empty."""
    switches = (Item(mapping.title, (SwitchMapping(key),)) for key, mapping in catalogue.mappings.items())
    pages = {MAPPINGS_PAGE: MenuPage("Mapping", tuple(switches))}
    pages |= {key: translated(page, language) for key, page in catalogue.menu.items()}
    if SAVED_PAGE in pages and not any(item.page == SAVED_PAGE for page in pages.values() for item in page.items):
        link = Item(pages[SAVED_PAGE].title, page=SAVED_PAGE)
        pages[PHRASES_PAGE] = replace(pages[PHRASES_PAGE], items=(*pages[PHRASES_PAGE].items, link))
    first = pages[FIRST_PAGE]
    offered = {item.actions for item in first.items} | {(MENU,), _PAUSE, HELP_ITEM.actions}
    items = [_own_item(actions) for actions in dict.fromkeys(bindings.displaced) if actions not in offered]
    items += first.items
    for needed in (HELP_ITEM, Item("Pause", _PAUSE)):
        if not any(item.actions == needed.actions for item in items):
            items.append(needed)
    if way_back in catalogue.mappings:
        items.append(Item(f"Back to {catalogue.mappings[way_back].title}", (SwitchMapping(way_back),)))
    if alarm:
        items.append(_STOP_ALARM)
    pages[FIRST_PAGE] = MenuPage(first.title, tuple(items))
    return pages if has_screen else _without_screen(pages)


def way_out_menu(way_out: WayOut, alarm: bool) -> MenuPages:
    """Doing nothing comes first, where a stray breath is most likely to land."""
    items = (Item(way_out.stay), Item(way_out.leave, _PAUSE), HELP_ITEM, *([_STOP_ALARM] if alarm else []))
    return {FIRST_PAGE: MenuPage(way_out.title, items)}


def question_menu(title: str, yes: str, action: Do) -> MenuPages:
    """Left unanswered, it closes. "No" comes first, where a stray breath is most likely to land."""
    return {FIRST_PAGE: MenuPage(title, (Item("No"), Item(yes, (replace(action, confirmed=True),))))}


def _own_item(actions: Actions) -> Item:
    acts_on_desktop = not any(isinstance(action, Do | SwitchMapping) for action in actions)
    return Item(label_for(actions), actions, stay=acts_on_desktop)


def _without_screen(pages: MenuPages) -> MenuPages:
    usable = {
        key: [item for item in page.items if not any(map(needs_screen, item.actions))] for key, page in pages.items()
    }
    return {
        key: MenuPage(page.title, tuple(item for item in usable[key] if not item.page or usable[item.page]))
        for key, page in pages.items()
    }

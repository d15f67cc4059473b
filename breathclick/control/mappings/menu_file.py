"""The menu's pages, as a caregiver writes them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from breathclick.control.actions import ACTION_KINDS, HELP, Actions, Say, TypeText, label_for
from breathclick.control.language import Language
from breathclick.control.mappings.mapping_file import MAX_TITLE_CHARACTERS, check_switches, read_actions, read_table
from breathclick.control.mappings.toml_file import KeyPath, TomlFile
from breathclick.control.toml_values import read_text, suggest
from breathclick.core.errors import DamagedFileError

FORMAT = 1
MAX_PAGES = 100
MAX_ITEMS = 30
FIRST_PAGE = "main"
MAPPINGS_PAGE = "mappings"  # made from the mappings that there are
PHRASES_PAGE, SAVED_PAGE, TYPED_PAGE = "phrases", "saved", "typed"
PROGRAMS_PAGE = "favourite_programs"  # its items head the list of programs


@dataclass(frozen=True)
class Item:
    label: str
    actions: Actions = ()
    page: str | None = None
    stay: bool = False  # the page stays open, for what is done many times in a row


@dataclass(frozen=True)
class MenuPage:
    title: str
    items: tuple[Item, ...]
    shipped: bool = field(default=False, compare=False)


MenuPages = Mapping[str, MenuPage]

HELP_ITEM = Item("Call for help", (HELP,))


def parse_menu(
    content: bytes, name: str, mappings: Collection[str] | None = None, built_in: MenuPages | None = None
) -> MenuPages:
    """The file's pages replace those of the same name in `built_in`, and the others remain."""
    pages = dict(built_in or {})
    file = TomlFile(content, name)
    file.check_format(FORMAT)
    fields = file.fields((), file.table, ("format", "pages"), "setting")
    written = file.fields(("pages",), fields.get("pages", {}), None, "page")
    if not written:
        raise DamagedFileError(f"{name}, line 1: this menu has no pages.\nAdd a page [pages.{FIRST_PAGE}].")
    if len(written) > MAX_PAGES:
        raise file.error(("pages",), f"this menu has {len(written)} pages.", f"Use at most {MAX_PAGES}.")
    known = {*written, *pages, MAPPINGS_PAGE}
    return pages | {key: _read_page(file, key, value, known, mappings) for key, value in written.items()}


def translated(page: MenuPage, language: Language) -> MenuPage:
    """The phrases of a shipped page are in the user's language."""

    def translate(item: Item) -> Item:
        match item.actions:
            case (Say(text) | TypeText(text) as action,) if text in language.phrases:
                actions = (replace(action, text=language.phrases[text]),)
                return replace(item, label=label_for(actions), actions=actions)
        return item

    return replace(page, items=tuple(map(translate, page.items))) if page.shipped else page


def _read_page(file: TomlFile, key: str, value: object, pages: set[str], mappings: Collection[str] | None) -> MenuPage:
    place = ("pages", key)
    fields = file.fields(place, value, ("title", "items"), "page setting")
    items = fields.get("items")
    fewest = 0 if key in (SAVED_PAGE, PROGRAMS_PAGE) else 1
    if not isinstance(items, list) or not fewest <= len(items) <= MAX_ITEMS:
        fix = 'Write items = [{ label = "Yes", say = "Yes" }], and spread a longer list over several pages.'
        raise file.error(place, f"a page needs from 1 to {MAX_ITEMS} items.", fix)
    with file.at((*place, "title")):
        title = read_text(fields.get("title", key.capitalize()), MAX_TITLE_CHARACTERS)
    read = (_read_item(file, (*place, "items", index), item, pages, mappings) for index, item in enumerate(items))
    return MenuPage(title, tuple(read))


def _read_item(
    file: TomlFile, place: KeyPath, value: object, pages: set[str], mappings: Collection[str] | None
) -> Item:
    if not isinstance(value, dict):
        raise file.error(place, "this is not an item.", 'Write it in braces, such as { label = "Yes", say = "Yes" }.')
    fields = file.fields(place, value, ("label", "page", "stay", "actions", *ACTION_KINDS), "item setting")
    stay = fields.pop("stay", False)
    if not isinstance(stay, bool):
        raise file.error(place, "stay is neither true nor false.", "Write stay = true, without quotes.")
    with file.at(place):
        label = read_text(fields.pop("label"), MAX_TITLE_CHARACTERS) if "label" in fields else None
        page = read_text(fields["page"]).casefold() if "page" in fields else None
    if len(fields) != 1:
        fix = "Give it one page or one action, or a list of several as actions = [...]."
        raise file.error(place, "an item does exactly one thing.", fix)
    if page:
        if page not in pages:
            raise file.error(place, f'there is no page called "{page[:40]}".', suggest(page, pages, "Add that page."))
        return Item(label or page.capitalize(), page=page)
    if "actions" in fields:
        actions = read_actions(file, (*place, "actions"), fields["actions"])
    else:
        actions = (read_table(file, place, fields),)
    check_switches(file, place, actions, mappings)
    return Item(label or label_for(actions), actions, stay=stay)

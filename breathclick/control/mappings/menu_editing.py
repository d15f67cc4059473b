"""Changes one page of the user's menu file, and keeps every comment in it."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import tomlkit

from breathclick.control.actions import Say, label_for, write_action
from breathclick.control.language import Language
from breathclick.control.mappings.editing import as_written, cannot_be_changed, document_of
from breathclick.control.mappings.library import MENU_FILE, built_in_menu, mappings_folder
from breathclick.control.mappings.menu_file import FORMAT, MAX_ITEMS, SAVED_PAGE, Item, MenuPage, parse_menu, translated
from breathclick.control.mappings.toml_file import MAX_BYTES, comments_in
from breathclick.core import storage
from breathclick.core.errors import BreathclickError


def load_page(key: str, language: Language) -> MenuPage:
    """As the user's file has it, or else as it is shipped."""
    pages, content = built_in_menu(), _own_menu()
    return translated((parse_menu(content, MENU_FILE.name, None, pages) if content else pages)[key], language)


def save_page(key: str, items: Sequence[Item]) -> None:
    """Only this page goes into the user's file, so that the others keep following the shipped menu."""
    if len(items) > MAX_ITEMS:
        raise BreathclickError(f"That page is full with {MAX_ITEMS} items; remove one, under Phrases or Programs.")
    name, shipped, content = MENU_FILE.name, built_in_menu(), _own_menu()
    before = parse_menu(content, name, None, shipped) if content else shipped
    if before[key].shipped:
        text = tomlkit.dumps(document_of(content, name)).rstrip() if content else f"format = {FORMAT}"
        text += f"\n\n[pages.{key}]\ntitle = {_toml(before[key].title)}\nitems = {_array(items, {}, [])}\n"
    else:
        document: Any = document_of(content, name)
        pages = document[as_written(document, "pages")]
        page = pages[as_written(pages, key)]
        old = page[as_written(page, "items")].as_string()
        page[as_written(page, "items")] = tomlkit.array(_array(items, *_comments(old, before[key].items)))
        text = tomlkit.dumps(document)
    after = parse_menu(text.encode(), name, None, shipped)
    lost = Counter(comments_in(tomlkit.dumps(document_of(content, name)))) - Counter(comments_in(text))
    if after != {**before, key: MenuPage(before[key].title, tuple(items))} or lost:
        raise cannot_be_changed(name)
    storage.save(mappings_folder() / MENU_FILE, text.encode())


def save_phrase(text: str, language: Language) -> None:
    """The newest comes first."""
    new = Item(label_for((Say(text),)), (Say(text),))
    save_page(SAVED_PAGE, [new, *(item for item in load_page(SAVED_PAGE, language).items if item != new)])


def _own_menu() -> bytes:
    path = mappings_folder() / MENU_FILE
    return storage.read_bytes(path, MAX_BYTES) if path.exists() else b""


def _comments(array: str, items: Sequence[Item]) -> tuple[dict[Item, str], list[str]]:
    """Those that stand behind an item, where each item has a line of its own; and all of them."""
    lines = [line for line in array.splitlines() if re.match(r"\s*\{", line)]
    behind = zip(items, map(comments_in, lines), strict=True) if len(lines) == len(items) else ()
    return {item: comments[0] for item, comments in behind if comments}, comments_in(array)


def _array(items: Sequence[Item], behind: dict[Item, str], comments: list[str]) -> str:
    """A comment that has no item, or has lost it, goes to the top."""
    loose = Counter(comments) - Counter(behind[item] for item in set(items) if item in behind)
    lines = [*loose.elements(), *(f"{_inline(item)},  {behind.get(item, '')}".rstrip() for item in items)]
    return "[\n" + "".join(f"    {line.rstrip()}\n" for line in lines) + "]"


def _inline(item: Item) -> str:
    written = [f"{kind} = {_toml(value)}" for kind, value in map(write_action, item.actions)]
    fields = [f"label = {_toml(item.label)}"] if item.page or item.label != label_for(item.actions) else []
    if item.page:
        fields.append(f"page = {_toml(item.page)}")
    else:
        fields += written if len(written) == 1 else [f"actions = [{', '.join(f'{{ {one} }}' for one in written)}]"]
    return f"{{ {', '.join(fields + ['stay = true'] * item.stay)} }}"


def _toml(value: Any) -> str:
    return str(tomlkit.item(value).as_string())

"""Everything that breath can choose from, already read from its files."""

from collections.abc import Mapping
from dataclasses import dataclass

from breathclick.control.mappings.mapping_file import GestureMapping
from breathclick.control.mappings.menu_file import MenuPages


@dataclass(frozen=True)
class Catalogue:
    mappings: Mapping[str, GestureMapping]  # by key
    menu: MenuPages

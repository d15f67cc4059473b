"""`breathclick mapping`: checks and lists mappings."""

import sys
from typing import Annotated

import typer

from breathclick.control.actions import describe
from breathclick.control.mappings.bindings import bind, leads_back, switches_of
from breathclick.control.mappings.library import (
    Library,
    built_in_menu,
    find_mapping,
    list_mappings,
    mapping_paths,
    reachable_from,
)
from breathclick.control.mappings.mapping_file import parse_mapping
from breathclick.control.mappings.menu_file import parse_menu
from breathclick.control.mappings.toml_file import MAX_BYTES, TomlFile
from breathclick.core.kinds import Gesture
from breathclick.core.storage import read_bytes
from breathclick.core.text import encoding_notice

app = typer.Typer()
commands = typer.Typer(help="Check and list mappings.", no_args_is_help=True)
app.add_typer(commands, name="mapping")


@commands.command()
def check(
    file: Annotated[str, typer.Argument(help="A mapping's name, or the path of a mapping or menu file.")],
    profile: Annotated[str | None, typer.Option(help="Also check it against this profile's working gestures.")] = None,
) -> None:
    """Show what a mapping does, or the line, cause and fix of its first mistake."""
    path = find_mapping(file)
    content = read_bytes(path, MAX_BYTES)
    warnings = [encoding_notice(content, path.name)]
    if "pages" in map(str.casefold, TomlFile(content, path.name).table):
        pages = parse_menu(content, path.name, mapping_paths(), built_in_menu())
        print("This menu is sound.")
        for page in pages.values():
            print(f"  {page.title}: {', '.join(item.label for item in page.items)}")
    else:
        mapping = parse_mapping(content, path.name, reachable_from(path))
        working = _working(profile)
        bindings = bind(mapping, working)
        print(f"{mapping.title} is a sound mapping.")
        for gesture, actions in bindings.actions.items():
            print(f"  {gesture:<7} {describe(actions)}")
        warnings += bindings.warnings
        library = Library(path)
        mappings = library.catalogue.mappings
        warnings += [
            f"{mappings[key].title} has no gesture that leads back here, so one of its gestures will open the menu."
            for key in switches_of(mappings, library.start, working)
            if not leads_back(mappings, key, library.start, working)
        ]
    for warning in filter(None, warnings):
        print(f"Warning: {warning}", file=sys.stderr)


@commands.command(name="list")
def list_all() -> None:
    """List the shipped mappings and your own."""
    for file in list_mappings():
        print(f"{file.key:<12} {file.title:<24} {file.path}")


def _working(profile: str | None) -> frozenset[Gesture]:
    if profile is None:
        return frozenset(Gesture)
    from breathclick.gestures.profile.loading import load_profile

    return load_profile(profile).value.working

from pathlib import Path

from breathclick.control import actions as a
from breathclick.control.mappings.library import load_mapping
from breathclick.control.mappings.menu_file import Item, MenuPage, parse_menu

V1 = Path(__file__).parent / "v1"


def test_a_format_1_mapping_opens_whole():
    mapping = load_mapping(V1 / "mapping.toml")
    assert mapping.title == "Every action"
    assert mapping.gestures == {
        "single": (a.PressKeys(("ctrl", "s")),),
        "double": (
            a.TypeText("Saved é"),
            a.Click(count=2),
            a.Hold(("left_button",)),
            a.Scroll(down=3),
            a.Move(-40, 0),
            a.Say("Done"),
            a.Run(("firefox", "--new-window")),
            a.SwitchMapping("slides"),
        ),
        "triple": (a.Do("pause"),),
        "sos": (a.Do("help"),),
    }


def test_a_format_1_menu_opens_whole():
    down = Item("Down", (a.Scroll(down=5),), stay=True)
    sign = Item("Sign", (a.TypeText("Zoë"), a.PressKeys(("enter",))))
    assert parse_menu((V1 / "menu.toml").read_bytes(), "menu.toml") == {
        "main": MenuPage("Mine", (down, Item("Talk", page="talk"), sign)),
        "talk": MenuPage("Talk", (Item("Tea, please.", (a.Say("Tea, please."),)),)),
    }

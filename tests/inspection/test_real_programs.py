"""Chromium and a GTK program, read through their real trees."""

import os
import signal
import subprocess
import sys

import pytest

from breathclick.control import inquiries as q
from breathclick.control.state import Screen
from breathclick.inspection.inspector import NO_ANSWER, Inspector
from tests.rigs.programs import SIZE, AccessibleDesktop, article
from tests.rigs.xserver import wait_for

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="needs AT-SPI")]
SCREENS = (Screen(0, 0, *SIZE),)


@pytest.fixture
def desktop(tmp_path_factory, monkeypatch):
    with AccessibleDesktop(tmp_path_factory.mktemp("a")) as running:
        for name, value in running.variables.items():
            monkeypatch.setenv(name, value)
        yield running


@pytest.fixture
def ask(desktop):
    def ask(inquiry):
        inspector.ask(inquiry)
        return wait_for(lambda: list(inspector.answers()))[0]

    inspector = Inspector()
    ask(q.FindFocus())
    yield ask
    inspector.close()


def target_at(ask, place):
    def find():
        return [one for one in ask(q.FindTargets(SCREENS)).targets if place.holds(*one.area.centre)]

    return wait_for(find, "a target")[0]


def test_a_pages_controls_are_found_where_they_are_and_a_drop_down_is_followed(desktop, ask):
    browser = desktop.browser()
    places = browser.show(
        "<select><option>a<option>b<option>c</select> <input type=password> <ul><li>text</ul>" + article(60)
    )
    drop_down, field, *links = (target_at(ask, place) for place in places)
    assert [one for one in (drop_down, field, *links) if one.takes_text or one.in_popup] == [field]
    assert field.is_password
    assert [target_at(ask, q.Area(70, 40, 45, 45)).in_surround, field.in_surround] == [True, False]
    desktop.run("xdotool", "mousemove", *map(str, drop_down.area.centre), "click", "1")
    items = wait_for(lambda: [one for one in ask(q.FindTargets(SCREENS)).targets if one.in_popup])
    desktop.run("xdotool", "mousemove", *map(str, items[2].area.centre), "click", "1")
    assert (len(items), wait_for(lambda: browser.all("value"))[0]) == (3, "c")


def test_a_target_that_has_moved_gone_or_lost_the_focus_fails_its_check(desktop, ask):
    browser = desktop.browser()
    first, second, last = (
        target_at(ask, place) for place in browser.show("<a href=#>1</a><p><a href=#>2</a><p><a href=#>3</a>")
    )
    browser.run("document.links[1].remove()")
    wait_for(lambda: not ask(q.CheckTarget(last, SCREENS)).targets)
    assert [ask(q.CheckTarget(one, SCREENS)).targets for one in (first, second)] == [(first,), ()]
    desktop.gtk_form()
    assert not ask(q.CheckTarget(first, SCREENS)).targets


def test_a_huge_page_gives_a_bounded_number_of_targets(desktop, ask):
    desktop.browser().show('<div style="font-size: 7px">' + "<a href=#>ab</a> " * 3000)
    wait_for(lambda: 300 < len(ask(q.FindTargets(SCREENS)).targets) <= 600)


def test_a_hung_program_is_given_up_on_and_holds_up_no_other(desktop, ask):
    form = desktop.gtk_form()
    target_at(ask, form.places()[0])
    os.kill(form.process.pid, signal.SIGSTOP)
    try:
        assert ask(q.FindTargets(SCREENS)).problem == NO_ANSWER
        assert target_at(ask, desktop.browser().show(article(5))[0])
    finally:
        os.kill(form.process.pid, signal.SIGCONT)


def test_windows_are_listed_and_raised_and_one_with_no_tree_has_no_targets(desktop, ask):
    desktop.gtk_form()
    desktop.xterm()
    assert ask(q.FindTargets(SCREENS)) == q.Findings(q.FindTargets(SCREENS))
    terminal, form = ask(q.ListWindows()).windows
    ask(q.RaiseWindow(form.handle))
    wait_for(lambda: ask(q.FindFocus()).windows == (form,))
    assert (terminal.program, form.title, ask(q.RaiseWindow("5")).problem) == (
        "xterm",
        "Form",
        "That window has closed.",
    )


def test_the_back_end_for_windows_and_macos_finds_the_same_targets_here(desktop, ask):
    form = desktop.gtk_form()
    expected = sorted(target_at(ask, place).area.centre for place in form.places())
    script = (
        "from breathclick.inspection.native_tree import NativeTree, Screen; screens = (Screen(0, 0, 1366, 768),);"
        "found = NativeTree().targets(screens); assert NativeTree().reread(found[3], screens) == found[3];"
        "print(sorted(one.area.centre for one in found))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == str(expected)

from breathclick.control.mappings.editing import editable_menu_path
from breathclick.control.mappings.library import Library, load_mapping


def labels(page):
    return [item.label for item in Library().catalogue.menu[page].items]


def test_phrases_are_added_reworded_moved_and_removed_and_the_file_agrees(app):
    editable_menu_path().write_text('[pages.phrases]\nitems = [\n  { say = "Yes." },  # often\n  { say = "No." },\n]\n')
    app.open("Phrases")
    app.enter("New phrase", "Tea, please.")
    app.enter("No.", "No, thanks.")
    app.click("Move up Tea, please.")
    app.click("Remove Yes.")
    assert (labels("phrases"), "# often" in editable_menu_path().read_text()) == (["Tea, please.", "No, thanks."], True)
    editable_menu_path().write_text('[pages.phrases]\nitems = [{ say = "By hand" }]\n')
    app.find("Remove By hand")


def test_favourite_programs_and_a_mapping_that_follows_one(app, monkeypatch):
    monkeypatch.setattr("breathclick.ui.pages.phrases.installed_programs", lambda: {"Mail": ("mail",)})
    app.open("Programs")
    app.wait_until(app.find("Add an installed program").count)
    app.pick("Add an installed program", "Mail")
    app.enter("Command", "/opt/radio.bin --loud")
    app.click("Add the command")
    app.enter("Programs for Slides", "impress, PowerPoint")
    assert (labels("favourite_programs"), load_mapping("slides").follows) == (
        ["Mail", "radio"],
        ("impress", "PowerPoint"),
    )

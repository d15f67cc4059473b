from breathclick.core.folders import shipped_folder


def test_a_sound_mapping_is_shown_in_plain_words(command):
    code, out, err = command("mapping", "check", "slides")
    assert (code, err) == (0, "")
    assert "single  Press Right" in out


def test_a_mistake_exits_2_with_file_line_cause_and_fix(command, tmp_path):
    (path := tmp_path / "mine.toml").write_text('[gestures]\nsingle = { key = "[rigth]" }\n')
    code, out, err = command("mapping", "check", path)
    assert (code, out) == (2, "")
    assert 'mine.toml, line 2: there is no key called "[rigth]".' in err
    assert 'Did you mean "right"?' in err


def test_a_mapping_that_can_strand_is_warned_about(command, tmp_path):
    (path := tmp_path / "mine.toml").write_text('[gestures]\nsingle = { mapping = "slides" }\nsos = { key = "a" }\n')
    code, _, err = command("mapping", "check", path)
    assert code == 0
    assert "cannot call for help" in err
    assert "no gesture that leads back" in err


def test_a_menu_is_checked_too(command):
    assert (
        "Scan speed: Slower, Faster"
        in command("mapping", "check", shipped_folder("mappings") / "menus" / "main.toml")[1]
    )


def test_a_folder_a_huge_file_and_a_document_are_refused(command, tmp_path):
    (tmp_path / "huge.toml").write_text("#" * 300_000)
    (tmp_path / "rich.toml").write_text("{\\rtf1 [gestures]}")
    for name, words in (("", "cannot be read"), ("huge.toml", "limit of 256 kB"), ("rich.toml", "plain text")):
        code, _, err = command("mapping", "check", tmp_path / name)
        assert (code, words in err) == (2, True)

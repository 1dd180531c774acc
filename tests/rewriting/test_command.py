"""`omsearch rewrite`, and what it does to files."""

import os
import struct
import zipfile

import pytest

import omsearch
from omsearch.errors import WriteError
from omsearch.rewriting.editing import saving
from tests.rewriting.test_models import sbml
from tests.running import run

SWAP = "?a + ?b", "?b + ?a"


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "f.pop"
    path.write_text("sin($x)\n1+2\n")
    return path


def test_it_shows_and_changes_nothing(file):
    status, out, err = run("rewrite", *SWAP, file)
    assert (status, out) == (0, f"{file}:2\n- 1 + 2\n+ 2 + 1\n")
    assert "Would change 1 formula in 1 file" in err
    assert file.read_text() == "sin($x)\n1+2\n"


@pytest.mark.parametrize(
    ("text", "mode", "template", "reason"),
    [
        ('{"kind": "OMI", "integer": 1}', 0o644, "3", "JSON is not edited in place"),
        ("<OMI>1</OMI>", 0o444, "3", "it is read-only"),
        ("<OMI>1</OMI>", 0o644, r'"\u0001"', "XML cannot hold the character U+0001"),
        ("<OMI>1</OMI>", 0o644, "1{2 -> 3}", "the key of an attribution must be a symbol"),
    ],
)
def test_the_preview_tells_what_would_be_refused(file, text, mode, template, reason):
    other = file.with_name("other")
    other.write_text(text)
    other.chmod(mode)
    status, out, err = run("rewrite", "1", template, file, other)
    assert (status, out.count("\n+ ")) == (0, 2)
    assert reason in err
    assert "Would change 1 formula in 1 file" in err
    assert "would refuse, and leave untouched: 1 formula in 1 file" in err
    status, _, err = run("rewrite", "--write", "1", template, other)
    assert (status, other.read_text()) == (2, text)
    assert reason in err


def test_writing_follows_links_and_keeps_permissions(file):
    link = file.with_name("link.pop")
    link.symlink_to(file)
    file.chmod(0o640)
    assert run("rewrite", "--write", *SWAP, link).status == 0
    assert (file.read_text(), file.stat().st_mode & 0o777) == ("sin($x)\n2+1\n", 0o640)
    assert link.is_symlink()
    assert sorted(file.parent.iterdir()) == [file, link]


def test_a_match_that_changes_nothing_is_no_change(file):
    version = saving.version_of(file)
    assert run("rewrite", "--write", "--any-order", "2 + ?x", "2 + ?x", file)[:2] == (1, "")
    assert saving.version_of(file) == version


def test_the_pattern_may_come_from_a_file(file):
    pattern = file.with_name("pattern.txt")
    pattern.write_text("sin(?x)")
    assert "+ cos($x)" in run("rewrite", "-f", pattern, "cos(?x)", file).out


def test_a_refused_file_does_not_hold_up_the_others(file):
    other = file.with_name("a.json")
    other.write_text('{"kind": "OMI", "integer": 1}')
    status, _, err = run("rewrite", "--write", "1", "3", file.parent)
    assert (status, file.read_text()) == (2, "sin($x)\n3+2\n")
    assert f"{other}: JSON is not edited in place" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["?a + ?b", "?c"], "the pattern names ?a, ?b"),
        (["--strict", *SWAP], "--strict allows none"),
        (["--repeat", "3", "3 + 1"], "z.pop:1: repeating the rule does not settle"),
    ],
)
def test_an_error_comes_before_anything_is_touched(file, words, message):
    file.with_name("z.pop").write_text("3\n4\n1 +\n")
    status, _, err = run("rewrite", "--write", *words, file.parent)
    assert (status, file.read_text()) == (2, "sin($x)\n1+2\n")
    assert message in err


def test_standard_input_can_be_shown_but_not_written():
    assert run("rewrite", *SWAP, "-", input="1 + 2").status == 0
    status, _, err = run("rewrite", "--write", *SWAP, "-", input="1 + 2")
    assert status == 2
    assert "not standard input" in err


@pytest.mark.parametrize(
    ("meddle", "reason"),
    [
        (lambda path: path.write_text("3"), "changed since it was read"),
        (lambda path: path.chmod(0o444), "read-only"),
        (lambda path: os.link(path, path.with_name("other")), "hard links"),
    ],
)
def test_a_file_that_must_not_be_replaced(file, meddle, reason):
    version = saving.version_of(file)
    meddle(file)
    before = {path: path.read_bytes() for path in file.parent.iterdir()}
    with pytest.raises(WriteError, match=reason):
        saving.replace(file, b"new", version)
    assert {path: path.read_bytes() for path in file.parent.iterdir()} == before


def acl(user):
    """A POSIX ACL as Linux stores it: the owner and this user may read and write, nobody else."""
    entries = [(1, 6, -1), (2, 6, user), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


@pytest.mark.parametrize("own", [{"system.posix_acl_access": acl(7), "user.origin": b"lab"}, {}])
def test_a_file_keeps_its_acl_and_does_not_gain_that_of_its_folder(file, own):
    file.chmod(0o600)
    try:
        os.setxattr(file.parent, "system.posix_acl_default", acl(8))
        for name, value in own.items():
            os.setxattr(file, name, value)
    except (AttributeError, OSError):
        pytest.skip("this file system has no ACLs")

    def permissions():
        return file.stat().st_mode, {name: os.getxattr(file, name) for name in os.listxattr(file)}

    before = permissions()
    saving.replace(file, b"new", saving.version_of(file))
    assert (file.read_text(), permissions()) == ("new", before)


@pytest.mark.parametrize("target", ["", "f.pop"])
def test_links_in_a_folder_do_not_lead_out_of_it(tmp_path, target):
    named, outside = tmp_path / "named", tmp_path / "named-too"
    for folder in (named, outside):
        folder.mkdir()
        (folder / "f.pop").write_text("1+2")
    (named / "link.pop").symlink_to(outside / target)
    status, _, err = run("rewrite", "--write", *SWAP, named)
    assert (status, (named / "f.pop").read_text(), (outside / "f.pop").read_text()) == (
        2,
        "2+1",
        "1+2",
    )
    assert "outside what was named" in err


@pytest.mark.parametrize(
    ("name", "is_named", "options", "is_written"),
    [
        ("run.sh", False, [], False),
        ("run.sh", False, ["--from", "popcorn"], False),
        ("run.sh", True, [], False),
        ("run.sh", True, ["--from", "popcorn"], True),
        ("notes", False, [], False),
        ("notes", True, [], True),
    ],
)
def test_a_guessed_format_is_not_written(tmp_path, name, is_named, options, is_written):
    path = tmp_path / name
    path.write_text("$a + $b\n")
    status, _, err = run("rewrite", "--write", *options, *SWAP, path if is_named else tmp_path)
    assert (status, path.read_text()) == ((0, "$b + $a\n") if is_written else (2, "$a + $b\n"))
    assert ("only guessed to be POPCORN" in err) != is_written


def test_a_member_of_an_archive_is_shown_and_refused(tmp_path):
    path = tmp_path / "a.omex"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("f.pop", "1+2")
    before = path.read_bytes()
    status, out, err = run("rewrite", "--write", *SWAP, path)
    assert (status, out, path.read_bytes()) == (2, f"{path}/f.pop:1\n- 1 + 2\n+ 2 + 1\n", before)
    assert "inside an archive" in err


@pytest.mark.timeout(30)
def test_a_timeout_ends_the_command_and_touches_nothing(file):
    file.with_name("z.pop").write_text(" + ".join(f"$x{n}" for n in range(300)))
    pattern = ".|(1, .&(plus(??a, ??b, ??c, ??d, ??e), .!(plus(??a, ??b, ??c, ??d, ??e))))"
    status, _, err = run("rewrite", "--write", "--timeout", "0.5", pattern, "3", file.parent)
    assert (status, file.read_text()) == (2, "sin($x)\n1+2\n")
    assert "time limit of 0.5 s" in err


def test_algebra_is_refused(file):
    status, _, err = run("rewrite", "--algebra", *SWAP, file)
    assert (status, "does not take --algebra" in err) == (2, True)


def test_a_condition_chooses_the_matches(tmp_path):
    path = tmp_path / "m.xml"
    path.write_text(sbml())
    where = "--where", 'kind(?b) = "species"'
    status, out, _ = run("rewrite", "--write", "--any-order", *where, "?a * ?b", "?b * ?a", path)
    assert (status, out.splitlines()[1:]) == (0, ["- $kold * $S", "+ $S * $kold"])
    assert str(omsearch.rewrite("?x^?n", "?x", "$a^2 + $b^3", where="?n > 2")) == "$a^2 + $b"


def test_latex_patterns_and_types_of_files(file):
    file.with_name("other.md").write_text("$3 + 4$")
    out = run(
        "rewrite", "--latex", "--type", "popcorn", "?a + ?b", r"\frac{?a}{?b}", file.parent
    ).out
    assert out == f"{file}:2\n- 1 + 2\n+ 1 / 2\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.tex", "$a + b$"),
        ("a.txt", "\\documentclass{article} $a + b$"),
        ("a.md", "<div><math><apply><plus/><ci>a</ci><ci>b</ci></apply></math></div>"),
        ("a.ipynb", '{"cells": [{"cell_type": "markdown", "source": ["$a + b$"]}]}'),
        ("a.html", "<html><body>\\(a + b\\)</body></html>"),
        ("a.mml", "<math><mi>a</mi><mo>+</mo><mi>b</mi></math>"),
    ],
)
def test_written_mathematics_is_shown_and_refused(tmp_path, name, text):
    path = tmp_path / name
    path.write_text(text)
    status, out, err = run("rewrite", "--write", *SWAP, path)
    assert (status, path.read_text()) == (2, text)
    assert "+ $b + $a" in out
    assert "edited in place" in err

"""Only an index has a lower limit on the size of a formula than reading itself has."""

import pytest

import omsearch
from omsearch.cli import main
from omsearch.errors import LimitError

DOUBLED = """<OMOBJ><OMA><OMV name="f"/><OMA id="a"><OMV name="g"/>{}</OMA>
<OMR href="#a"/><OMR href="#a"/></OMA></OMOBJ>"""


@pytest.fixture(autouse=True)
def _small_limit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("omsearch.formats.files.MAX_INDEXED_PARTS", 30)


def test_a_formula_too_large_for_an_index_is_still_converted_and_searched(tmp_path, capsys):
    text = "".join(" + ".join(f"$x{n}" for n in range(terms)) + "\n" for terms in (20, 40, 20))
    (tmp_path / "f.pop").write_text(text)
    for command in ("convert --to popcorn", "search -c $x1", "index --index i"):
        assert main([*command.split(), "f.pop"]) == 0
    out, err = capsys.readouterr()
    assert (out, err.count("f.pop:2: a formula of more than 30 parts")) == (text + "3\n", 1)
    assert omsearch.load("f.pop").count("$x1") == 3
    assert [hit.line for hit in omsearch.open_index("i").search("$x1")] == [1, 3]


def test_what_references_share_counts_once(tmp_path):
    (tmp_path / "f.om").write_text(DOUBLED.format("<OMI>1</OMI>" * 20))
    main(["index", "f.om", "--index", "i"])
    assert [hit.formula.size for hit in omsearch.open_index("i").search("1")] == [68]


def test_popcorn_is_refused_before_its_end_is_reached(monkeypatch):
    monkeypatch.setattr("omsearch.formats.popcorn.parser.MAX_PARTS", 30)
    with pytest.raises(LimitError):
        omsearch.parse("1 + " * 40 + ")")

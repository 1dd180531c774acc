import pytest

import omsearch
from omsearch import formats, limits
from omsearch.cli import main
from omsearch.errors import LimitError


def text_of(format, terms):
    return omsearch.dumps(" + ".join(f"$x{n}" for n in range(terms)), format)


@pytest.mark.parametrize("format", ["popcorn", "xml", "mathml", "json", "turtle"])
def test_a_formula_that_would_fill_the_memory_is_refused(format, monkeypatch):
    small, large = text_of(format, 20), text_of(format, 40)
    monkeypatch.setattr(limits, "MAX_WRITTEN_PARTS", 30)
    assert omsearch.loads(small, format).size == 22
    document = formats.read(large.encode(), "large", format)
    assert document.formulas == []
    assert "written with more than 30 parts" in document.problems[0].reason


@pytest.mark.parametrize("format", ["popcorn", "json"])
def test_each_formula_has_the_limit_to_itself(format, monkeypatch):
    lines = [text_of(format, terms).replace("\n", "") for terms in (20, 40, 20, 20)]
    monkeypatch.setattr(limits, "MAX_WRITTEN_PARTS", 30)
    document = formats.read("\n".join(lines).encode(), "mixed", format)
    assert [formula.line for formula in document.formulas] == [1, 3, 4]


def test_popcorn_is_refused_before_its_end_is_reached(monkeypatch):
    monkeypatch.setattr(limits, "MAX_WRITTEN_PARTS", 30)
    with pytest.raises(LimitError):
        formats.parse("1 + " * 40 + ")")


@pytest.mark.parametrize("format", ["popcorn", "xml", "json"])
def test_what_is_too_large_to_search_is_still_converted(format, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(limits, "MAX_WRITTEN_PARTS", 30)
    (path := tmp_path / "large").write_text(text := text_of(format, 40))
    assert omsearch.loads(text, format).size == 42
    assert main(["convert", "--from", format, "--to", "popcorn", str(path)]) == 0
    assert omsearch.parse(capsys.readouterr().out).size == 42
    main(["search", "--from", format, "$x1", str(path)])
    assert "written with more than 30 parts" in capsys.readouterr().err

import csv
import io
import json
import pickle

import pytest
from lxml import etree

import omsearch
from omsearch.explore.tables import csv_lines
from tests.running import run

HILL = "?S^?n / (?K + ?S^?n)"
ODD_NAME = '=2+3, "bound" <b>'


def test_default_columns(corpus, cell):
    table = corpus.table("?x^?n", where="?n < 0")
    assert table.columns == ["source", "line", "label", "?x", "?n"]
    assert [list(row.values()) for row in table] == [
        [cell, 45, "kineticLaw of reaction r2", "$s2", "$n"]
    ]


def test_a_row_for_each_match_and_an_empty_cell_for_the_unknown(corpus):
    table = corpus.table("?x^?n", "name(formula), value(?n), ?n > 0, role(?x)")
    assert [list(row.values()) for row in table] == [
        ["Hill's law", None, False, None],
        ["Hill's law", None, False, None],
        ["ruled", 4, True, None],
        ["r2", -1.5, False, "reactant"],
    ]
    assert corpus.table("?x^?n", "value(?n)", limit=1, offset=1) == [{"value(?n)": 4}]


def test_up_to_algebra(corpus):
    columns = "name(formula), name(?S), role(?S), value(?n), 2 * ?K"
    [row] = corpus.table(HILL, columns, algebra=True, where='kind(?S) = "species" and ?n > 2')
    assert list(row.values()) == ["uptake", "ATP", "reactant, modifier", 4, 0.4]


@pytest.mark.parametrize(
    ("columns", "headings"),
    [
        (' max(?n, 1) ,like(?x, "a,[(]")', ["max(?n, 1)", 'like(?x, "a,[(]")']),
        ('power := ?n, "a, b" := ?x', ["power", "a, b"]),
        (["?n", "unit(?x), formula"], ["?n", "unit(?x)", "formula"]),
        ({"n, at most": "?n"}, ["n, at most"]),
        (omsearch.parse("patterns_ext:name(?x)"), ["name(?x)"]),
    ],
)
def test_headings(cell, columns, headings):
    table = omsearch.load(cell).table("?x^?n", columns)
    assert table.columns == list(table[0]) == headings


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("?x, ?x", "two columns"),
        ("?x,", "there is none"),
        ('?x, "\\q', "closing"),
        ("name(?x, ?n", "has no `\\)`"),
        ("?y", "no placeholder named y"),
        ([], "at least one"),
        ([1], "not int"),
    ],
)
def test_wrong_columns(cell, columns, message):
    with pytest.raises(omsearch.OmsearchError, match=message):
        omsearch.load(cell).table("?x^?n", columns)


def test_pandas_gets_numbers_as_numbers(tmp_path):
    import pandas

    (tmp_path / "a.pop").write_text("$a^2\n($a + 1)^-(0.5)\n$a^(1//4)\n")
    table = omsearch.load(tmp_path).table("?x^?n", "?x, ?n, value(?x + 1), line(formula)")
    frame = pandas.DataFrame(pickle.loads(pickle.dumps(table)))
    assert list(frame.columns) == table.columns
    assert frame["?n"].dtype == float
    assert frame["?n"].tolist() == [2, -0.5, 0.25]
    assert frame["line(formula)"].dtype == int
    assert frame.groupby("?x").size().to_dict() == {"$a": 2, "$a + 1": 1}


def test_large_numbers_keep_their_digits(tmp_path):
    numbers = [2**62 + 1, 10**20 + 1, 10**400]
    (tmp_path / "a.pop").write_text("\n".join(f"sin({number})" for number in numbers))
    table = omsearch.load(tmp_path).table("sin(?x)", "?x, value(?x)")
    assert [row["?x"] for row in table] == [numbers[0], *map(str, numbers[1:])]
    assert [row["value(?x)"] for row in table] == [numbers[0], 1e20, None]


def test_jupyter_typesets_parts_and_escapes_texts(cell):
    html = omsearch.load(cell).table("? * ?x^?", "?x, name(?x)")._repr_html_()
    part, name = etree.HTML(html).iter("td")
    assert [child.tag for child in part] == ["math"]
    assert name.text == ODD_NAME


def read_csv(text):
    return list(csv.reader(io.StringIO(text, newline="")))


@pytest.mark.parametrize(
    "text", ["=A1", " =A1", "+x", "-$x", "@x", "\tx", "'a", "007", "1.10", "1e5", "1 / 2", "Oct4"]
)
def test_text_that_a_spreadsheet_would_change_gets_an_apostrophe(text):
    assert read_csv("\n".join(csv_lines([text], [{text: text}]))) == [[f"'{text}"]] * 2


def test_other_cells_stay_as_they_are():
    cells = ["$x - 1", "2 * $x", "14", "14-3-3 protein", 'a,"b"\r\nc', "é", "", -2, -0.5, True]
    [_, line] = csv_lines(["a"], [dict(enumerate([*cells, None, float("-inf")]))])
    assert read_csv(line) == [[*map(str, cells[:-1]), "true", "", "-INF"]]


def test_names_for_people(corpus):
    [hit] = corpus.search("$hill(?S, ??)", names=True)
    assert str(hit.formula) == "$cytosol * $enzyme * $'Hill\\'s law'($ATP, $Km, $n)"
    assert str(hit.matches[0].bindings["S"]) == "$ATP"
    assert corpus.table("$hill(?S, ??)", "?S", names=True) == [{"?S": "$ATP"}]
    assert str(corpus.values("$hill(?S, ??)", "S", names=True)[0][0]) == "$ATP"
    assert str(next(corpus.search("lambda", names=True)).formula).startswith("$s1, $K, $n ->")


def test_variables_with_one_name_stay_apart(cell, tmp_path):
    with open(cell) as model:
        (tmp_path / "m.xml").write_text(model.read().replace('name="Km"', 'name="ATP"'))
    [hit] = omsearch.load(tmp_path).search("$hill()", names=True)
    assert "($'ATP (s1)', $'ATP (K)', $n)" in str(hit.formula)


def test_the_values_of_an_expression(corpus):
    kinds = [("kineticLaw", 2), ("functionDefinition", 1), ("assignmentRule", 1)]
    assert corpus.values("?", "kind(formula)") == kinds
    assert corpus.values("?x^?n", "value(?n)") == [(None, 1), (4, 1), (-1.5, 1)]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["--csv"], "source,line,label,?x,?n\nFILE,30,assignmentRule ruled,$s2,$n\n"),
        (["--columns", "name(?x), -?n", "--csv"], 'name(?x),\'-?n\n"\'=2+3, ""bound"" <b>",-4\n'),
        (
            ["--columns", "kind(?x), unit(?n), n := value(?n)"],
            "kind(?x)\tunit(?n)\tn\nspecies\t\t4\n",
        ),
        (
            ["--columns", "?x, value(?x), unit(?n)", "--json"],
            {"?x": "$s2", "value(?x)": 0, "unit(?n)": None},
        ),
        (["--count-by-file"], "FILE:1\n"),
        (["--count-by-file", "--csv"], "source,count\nFILE,1\n"),
        (["-l", "--csv"], "source\nFILE\n"),
        (["--show", "unit(?n)"], "1  (unknown)\n"),
        (["--show", "value(?n)", "--json"], {"value": 4, "count": 1}),
        (["-o", "--names"], f"FILE:30: $'{ODD_NAME}'^$n\n"),
    ],
)
def test_outputs(cell, words, expected):
    status, out, _ = run("search", "?x^?n", cell, "--where", "?n > 2", "--where", "?n < 9", *words)
    assert status == 0
    assert (json.loads(out) if "--json" in words else out.replace(cell, "FILE")) == expected


def test_a_condition_that_nothing_satisfies(cell):
    with open(cell) as model:
        result = run("search", "?x^?n", "-", "--where", "?n > 9", "--csv", input=model.read())
    assert result[:2] == (1, "source,line,label,?x,?n\n")
    assert "Without the condition there would be 3 hits." in result.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["search", "?x", "--columns", "nmae(?x)", "no such file"], "did you mean `name`"),
        (["search", "?x", "--where", "?y > 1", "no such file"], "no placeholder named y"),
        (["compile", "?x", "--where", "?x > 1"], "--where cannot be compiled"),
    ],
)
def test_refusals(words, message):
    status, out, err = run(*words)
    assert (status, out) == (2, "")
    assert message in err

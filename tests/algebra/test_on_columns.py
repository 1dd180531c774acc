"""The index's bounds, wide and narrow, against the direct matcher."""

from pathlib import Path

import pytest
from hypothesis import given, settings

from omsearch import parse
from omsearch.columns.sections import Sections
from omsearch.corpus.index import algebra
from omsearch.corpus.index.segment import Contents, Segment
from omsearch.patterns.prepared import prepare
from tests.algebra.searches import Arithmetic, hit_lines, is_usable, searches
from tests.meanings import read_cases
from tests.searches import as_document, drawn


def assert_agrees(objects, pattern):
    contents = Contents(with_normal_forms=True)
    contents.add(as_document(objects).formulas)
    segment, expected = Segment(Sections(bytes(contents))), hit_lines(objects, pattern)
    for threshold in 0, 100:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(algebra, "_WORTH_NARROWING", threshold)
            search = algebra.AlgebraSearch(prepare(pattern, algebra=True))
            assert (search.all_hits(segment) + 1).tolist() == expected
            if threshold:
                patch.setattr(algebra, "_WORTH_NARROWING", 2)
                assert [number + 1 for number in search.hits(segment)] == expected


@pytest.mark.parametrize(
    ("pattern", "formulas", "hits"), read_cases(Path(__file__).with_name("meanings.txt"))
)
def test_meanings(pattern, formulas, hits):
    assert hit_lines(formulas, pattern) == hits
    assert_agrees(formulas, pattern)


@settings(max_examples=max(150, settings.default.max_examples))
@given(searches)
def test_any_pattern(search):
    assert_agrees(*search)


class Spreading(Arithmetic):
    """One name in two places, and formulas that have all kinds of values there."""

    PLACES = "@*$p @*? $p/@ ?/@ @+$p @+? $p-@ ?-@ sin(@) $p-@*$q 1-@/? -(@+$p) is_number*@"
    VALUES = """$x $y 2 -2 -1 0.5 $x*$y 2*$x -$x -2*$x 1/$x $x/$y $x+$y $x-$y $x+1 -($x+$y)
        $x*$y*$z $x*$y/$z*$w $x*$y*$z*$w*2 $x+$y+$z $x+$y+$z+$w+1 $x^2"""

    def search(self):
        left, right = self.some(lambda: self.choice(self.PLACES.split()), 2, 2)
        shape = self.choice(["$f(L, R)", "$f(L, R)", "(L) / (R)", "(L) * (R)", "(L) - (R)"])

        def filled(ours, theirs):
            text = shape.replace("L", left.replace("@", ours))
            return text.replace("R", right.replace("@", theirs))

        def formula():
            one, other = self.some(lambda: f"({self.choice(self.VALUES.split())})", 2, 2)
            text = filled(one, self.choice([one, one, other]))
            return parse(text.replace("?", self.choice(["$k", "$x"])).replace("is_number", "-3"))

        return self.some(formula, 12, 12), parse(filled("?a", "?a"))


@settings(max_examples=settings.default.max_examples // 2)
@given(drawn(Spreading.search, Spreading).filter(is_usable))
def test_a_name_that_spreads_over_operands(search):
    assert_agrees(*search)

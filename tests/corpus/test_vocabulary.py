from itertools import permutations

import pytest

from omsearch import formats
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.formats.files import read_paths
from omsearch.objects import Symbol

BEST_FIRST = [
    ("cd/Official/sets.ocd", "official"),
    ("contrib/sets.ocd", "official"),
    ("contrib/sets-2.ocd", "official"),
    ("drafts/sets.ocd", "experimental"),
    ("drafts/old.ocd", "experimental"),
]


def dictionary(source, status):
    text = f"""<CD><CDName>sets</CDName><CDStatus>{status}</CDStatus>
        <CDDefinition><Name>s</Name><Description>{source}</Description></CDDefinition></CD>"""
    return formats.read(text.encode(), source)


@pytest.mark.parametrize("best", range(4))
def test_the_most_official_description_wins_in_any_order(best):
    for documents in permutations(dictionary(*copy) for copy in BEST_FIRST[best:]):
        assert Vocabulary(documents).descriptions == {Symbol.of("sets", "s"): BEST_FIRST[best][0]}


def test_no_published_copy_replaces_an_official_description(data):
    folder = data / "openmath-cds"
    official = Vocabulary(read_paths([folder / "official"])).descriptions
    copies = [folder / "contributed" / name for name in ("list1.ocd", "new_calculus1.ocd")]
    mixed = Vocabulary(read_paths([folder / "official", *copies])).descriptions
    assert official.items() <= mixed.items()
    assert not Vocabulary(read_paths(copies)).descriptions.items() <= official.items()

from unittest.mock import patch

from hypothesis import given

from omsearch.sparql import widening
from tests.engines import on_files
from tests.searches import hit_lines, searches


@given(searches())
def test_no_hit_is_lost_by_asking_for_a_wider_pattern(search):
    with patch.object(widening, "_MOST_RIVALS", 0):
        assert on_files(*search) == hit_lines(*search)

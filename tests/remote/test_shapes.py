"""Shapes on a server are those of the files."""

from pathlib import Path

import omsearch
from omsearch.formats.files import read_paths
from omsearch.scopes import Detail
from tests.remote.mocks import upload

MODEL = Path(__file__).parents[1] / "conditions/cell.xml"


def test_shapes_of_a_published_graph(server, new_graph):
    graph, local = new_graph(), omsearch.load(MODEL)
    upload(list(read_paths([MODEL], detail=Detail.DECLARATIONS)), server.url, graph)
    with omsearch.connect(server.url, graph=graph) as remote:
        for asked in ({}, {"where": 'kind(formula) = "kineticLaw"'}, {"pattern": "?^?"}):
            assert remote.shapes(**asked) == local.shapes(**asked) != []

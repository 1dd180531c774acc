"""Reading a table of patterns, each with its hits (+) and misses (-)."""

import pytest

from omsearch import parse


def read_cases(path):
    """The pattern, the formulas, and the numbers of the hits, from 1."""
    cases = []
    for block in path.read_text(encoding="utf-8").split("\n\n")[1:]:
        pattern, *rows = (line for line in block.splitlines() if not line.startswith("# "))
        hits = [number for number, row in enumerate(rows, 1) if row[0] == "+"]
        cases.append(pytest.param(pattern, [parse(row[2:]) for row in rows], hits, id=pattern))
    return cases

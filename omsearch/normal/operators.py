"""The operators whose arguments may stand in any order."""

from omsearch.objects import Symbol


def symbols(names: str) -> frozenset[Symbol]:
    """The official symbols for a text such as `arith1:plus logic1:or`."""
    return frozenset(Symbol.of(*name.split(":")) for name in names.split())


ASSOCIATIVE = symbols(
    """arith1:plus arith1:times arith1:gcd arith1:lcm arith2:times logic1:and logic1:or logic1:xor
    minmax1:min minmax1:max multiset1:union multiset1:intersect set1:union set1:intersect"""
)
COMMUTATIVE = ASSOCIATIVE | symbols(
    """logic1:xnor logic1:nand logic1:nor logic1:equivalent multiset1:multiset set1:set
    relation1:eq relation1:neq relation1:approx"""
)

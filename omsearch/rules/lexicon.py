"""The symbols that content dictionaries define, and the arities that their signatures allow."""

import math
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches

from omsearch.documents import Formula
from omsearch.formats.popcorn.names import SHORT_NAMES, nearest
from omsearch.formats.xml.cd import SIGNATURE_OF
from omsearch.objects import CD_BASE, Application, OMObject, Symbol

_MAPSTO = Symbol.of("sts", "mapsto")
_ANY_NUMBER = (Symbol.of("sts", "nary"), Symbol.of("sts", "nassoc"))
_ALIKE_CDS = 0.85  # The least similarity, from 0 to 1, of `relations1` and `relation1` or the like.
_OUR_READERS = ("layout", "sbml")  # The dictionaries of symbols that omsearch itself brings in.


class Lexicon:
    def __init__(self, defined: Iterable[Symbol] = (), formulas: Iterable[Formula] = ()) -> None:
        """Of the formulas, the signatures of STS files are taken."""
        self.dictionaries: dict[tuple[str, str], set[Symbol]] = defaultdict(set)
        self.arities: dict[tuple[str, str], tuple[float, float]] = {}  # By a CD's name and its own.
        self._nearest: dict[Symbol, Symbol | None] = {}
        for symbol in defined:
            self.dictionaries[symbol.base, symbol.cd].add(symbol)
        for formula in formulas:
            if formula.label.startswith(SIGNATURE_OF):
                cd, _, name = formula.label.removeprefix(SIGNATURE_OF).partition(":")
                self.add_signature(cd, name, formula.object)

    def add_signature(self, cd: str, name: str, signature: OMObject) -> None:
        """`mapsto(A, nary(B), Result)` allows one argument or more."""
        if isinstance(signature, Application) and signature.operator == _MAPSTO:
            types = signature.arguments[:-1]
            least = sum(not (each.children and each.children[0] in _ANY_NUMBER) for each in types)
            most = least if least == len(types) else math.inf
            low, high = self.arities.get((cd, name), (least, most))
            self.arities[cd, name] = min(low, least), max(high, most)

    def definition(self, symbol: Symbol) -> str | None:
        """Without its dictionary, a symbol that has a short name in POPCORN counts as found."""
        if not symbol.cd:
            return None
        if (defined := self.dictionaries.get((symbol.base, symbol.cd))) is not None:
            return "found" if symbol in defined else "missing"
        is_ours = symbol.base == CD_BASE and symbol.cd in _OUR_READERS
        return "found" if is_ours or SHORT_NAMES.get(symbol.name) == symbol else "no dictionary"

    def nearest(self, symbol: Symbol) -> Symbol | None:
        """The name in a CD of a like name, or a common symbol of the name, or else a like name."""
        if symbol not in self._nearest:
            known = set(SHORT_NAMES.values()).union(*self.dictionaries.values()) - {symbol}
            cds = get_close_matches(symbol.cd, {each.cd for each in known}, 5, _ALIKE_CDS)
            groups: list[Iterable[Symbol | None]] = [
                [each for each in known if each.name == symbol.name and each.cd in cds],
                {SHORT_NAMES.get(symbol.name)} & known,
                [each for each in known if each.cd == symbol.cd],
                known,
            ]
            found = (nearest(symbol, filter(None, group)) for group in groups)
            self._nearest[symbol] = next(filter(None, found), None)
        return self._nearest[symbol]

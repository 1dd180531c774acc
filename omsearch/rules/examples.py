"""Testing rules on their own examples."""

from collections.abc import Iterator, Mapping
from typing import Any

from omsearch.documents import Formula
from omsearch.errors import ReadError
from omsearch.objects import Symbol
from omsearch.patterns.prepared import as_object
from omsearch.rules.checker import Checker
from omsearch.rules.files import texts
from omsearch.rules.lexicon import Lexicon
from omsearch.rules.named_rule import NamedRule
from omsearch.rules.rulebook import Rulebook
from omsearch.scopes import Declaration, Scope, Surroundings, canonical_identifier, symbol_key


def failures(book: Rulebook) -> Iterator[str]:
    """All rules run on each example, so that a rule sees the facts that it asks about."""
    checker = Checker(book)
    for rule in book.rules:
        scope, book.knowledge.lexicon = _declared(rule)
        for examples, is_wanted in ((rule.matches, True), (rule.misses, False)):
            for example in examples:
                if (rule in checker.matching(Formula(example, scope=scope))) != is_wanted:
                    should = "should" if is_wanted else "should not"
                    yield f"{rule.origin}: rule {rule.id} {should} match {example}"


def _declared(rule: NamedRule) -> tuple[Scope, Lexicon]:
    """A key of `declare` is `formula`, a variable's name, or a symbol such as `arith1:plus`."""
    rows = {name: _declaration(name, table) for name, table in rule.declarations.items()}
    holder = rows.pop("formula", Declaration())
    roles = {name: row.roles for name, row in rows.items() if row.roles}
    symbols = {name: _symbol(name, rule) for name in rows if ":" in name}
    lexicon = Lexicon(symbols.values())
    for name, symbol in symbols.items():
        rows[symbol_key(symbol)] = rows.pop(name)
        if signature := rule.declarations[name].get("signature"):
            lexicon.add_signature(symbol.cd, symbol.name, as_object(signature))
    return Scope(None, Surroundings(holder, (rows,), roles)), lexicon


def _symbol(text: str, rule: NamedRule) -> Symbol:
    if not isinstance(symbol := as_object(text), Symbol):
        raise ReadError(f"rule {rule.id} declares {text}, which is no symbol", rule.origin)
    return symbol


def _declaration(name: str, table: Mapping[str, Any]) -> Declaration:
    return Declaration(
        table.get("kind", ""),
        table.get("name", name),
        table.get("value"),
        table.get("unit", ""),
        [canonical_identifier(each) for each in texts(table, "is_a")],
        texts(table, "role"),
    )

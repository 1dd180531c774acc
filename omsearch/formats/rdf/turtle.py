"""Turtle for people to read: prefixes, nested blank nodes, and lists in brackets."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from omsearch.formats.rdf import vocabulary
from omsearch.formats.rdf.containers import terms
from omsearch.formats.rdf.encoder import FIRST, NIL, REST, TYPE, Description, Triple
from omsearch.objects import CD_BASE

PREFIXES = {
    "math": vocabulary.MATH,
    "meta": vocabulary.META,
    "omsearch": vocabulary.OMSEARCH,
    "rdf": vocabulary.RDF,
    "rdfs": vocabulary.RDFS,
    "xsd": vocabulary.XSD,
}
_NAMESPACE_AND_NAME = re.compile(r"<(.*[#:])(\w[\w-]*)>", re.ASCII)
# Namespaces that get a prefix when they are first used: those of CDs, and of canonical nodes.
_PREFIX_IN_NAMESPACE = re.compile(
    rf"(?:{re.escape(CD_BASE)}/|{vocabulary.OWN})([A-Za-z][\w-]*)[#:]", re.ASCII
)
_MEMBER = f"<{terms.MEMBER}"
_OF_CALL = (_MEMBER, f"<{terms.ANY_MEMBER}>", f"<{terms.ARITY}>")  # What `f(a, b)` stands for.
_MAX_INDENT = 80  # So that the size of the text is linear in the depth.


def write(blocks: Iterable[list[Triple]], functional: bool = False) -> Iterator[str]:
    """The blocks as Turtle, or if `functional` as Turtle+. A blank node must keep to one block."""
    names = _Names()
    for triples in blocks:
        statements = _Block(triples, names, functional).text()
        yield f"{names.take_declarations()}\n{statements}"
    yield names.take_declarations()


class _Names:
    """Shortens terms, and keeps track of the prefixes that this takes."""

    def __init__(self) -> None:
        self._prefixes = {namespace: prefix for prefix, namespace in PREFIXES.items()}
        self._undeclared = dict(PREFIXES)

    def take_declarations(self) -> str:
        new, self._undeclared = self._undeclared, {}
        return "".join(f"@prefix {prefix}: <{namespace}> .\n" for prefix, namespace in new.items())

    def shorten(self, term: str) -> str:
        if term.startswith('"') and term.endswith(">"):
            text, _, datatype = term.rpartition("^^")
            datatype = self.shorten(datatype)
            return text.strip('"') if datatype == "xsd:integer" else f"{text}^^{datatype}"
        split = _NAMESPACE_AND_NAME.fullmatch(term)
        prefix = split and self._prefix(split[1])
        return f"{prefix}:{split[2]}" if split and prefix else term

    def _prefix(self, namespace: str) -> str | None:
        if namespace not in self._prefixes:
            found = _PREFIX_IN_NAMESPACE.fullmatch(namespace)
            if not found or found[1] in self._prefixes.values():
                return None
            self._prefixes[namespace] = found[1]
            self._undeclared[found[1]] = namespace
        return self._prefixes[namespace]


class _Block:
    def __init__(self, triples: list[Triple], names: _Names, functional: bool) -> None:
        self._names = names
        self._functional = functional
        self._nodes: dict[str, Description] = defaultdict(list)
        for subject, predicate, value in triples:
            self._nodes[subject].append((predicate, value))
        self._uses = Counter([value for _, _, value in triples if value.startswith("_:")])
        self._nested = {node for node, uses in self._uses.items() if uses == 1}
        self._pieces: list[str] = []

    def text(self) -> str:
        for subject in self._nodes:
            if subject in self._nested:
                continue
            is_unnamed = subject[0] == "_" and subject not in self._uses
            if is_unnamed and self._is_only_call(subject):
                self._call(subject, "\n  ")
            else:
                self._pieces.append("[]" if is_unnamed else self._names.shorten(subject))
                self._properties(subject, "\n  ")
            self._pieces.append(" .\n")
        return "".join(self._pieces)

    def _is_call(self, node: str) -> bool:
        """Whether the node is written as `f(a, b)`."""
        return self._functional and any(p.startswith(_OF_CALL) for p, _ in self._nodes[node])

    def _is_only_call(self, node: str) -> bool:
        return self._is_call(node) and not self._besides_call(node)

    def _besides_call(self, node: str) -> Description:
        return [(p, value) for p, value in self._nodes[node][1:] if not p.startswith(_OF_CALL)]

    def _call(self, node: str, newline: str) -> None:
        (_, operator), *others = self._nodes[node]
        self._value(operator, newline)
        self._pieces.append("(")
        for at, member in enumerate([value for p, value in others if p.startswith(_MEMBER)]):
            self._pieces.append(", " if at else "")
            self._value(member, newline)
        self._pieces.append(")")

    def _properties(self, node: str, newline: str) -> None:
        separator, description = " ", self._nodes[node]
        if self._is_call(node):
            self._pieces.append(" is ")
            self._call(node, newline)
            separator, description = " ;" + newline, self._besides_call(node)
        for predicate, value in description:
            verb = "a" if predicate == TYPE else self._names.shorten(predicate)
            self._pieces.append(f"{separator}{verb} ")
            self._value(value, newline)
            separator = " ;" + newline

    def _value(self, term: str, newline: str) -> None:
        if term not in self._nested:
            self._pieces.append("()" if term == NIL else self._names.shorten(term))
            return
        inner = (newline + "  ")[:_MAX_INDENT]
        description = self._nodes[term]
        if description[0][0] == FIRST:
            self._pieces.append("(")
            while term != NIL:
                cell = dict(self._nodes[term])
                self._pieces.append(inner)
                self._value(cell[FIRST], inner)
                term = cell[REST]
            self._pieces.append(newline + ")")
        elif self._is_only_call(term):
            self._call(term, newline)
        else:
            is_leaf = len(description) <= 2 and all(v not in self._nested for _, v in description)
            self._pieces.append("[")
            self._properties(term, " " if is_leaf else inner)
            self._pieces.append(" ]")

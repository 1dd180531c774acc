"""The algebra, printed as SPARQL."""

from itertools import groupby

from omsearch.formats.rdf.containers.terms import member_number
from omsearch.formats.rdf.vocabulary import MATH, OMSEARCH, RDF, RDFS, XSD, meta_namespace
from omsearch.objects import CD_BASE
from omsearch.sparql.algebra import (
    REST,
    TYPE,
    Collection,
    Distinct,
    Either,
    Expression,
    Filter,
    Group,
    Guard,
    Iri,
    Length,
    Literal,
    Not,
    Operation,
    PropertyPath,
    Query,
    Same,
    Step,
    Triple,
    Union,
    Values,
    Var,
    is_test,
    uses,
)

_INFIX = {"||": 1, "&&": 2, "=": 3, "!=": 3, "<": 3, "<=": 3, ">": 3, ">=": 3, "+": 4, "-": 4}
_PATH_PRIORITY = {"|": 1, "/": 2, "*": 3, "+": 3, "!": 4}
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_PREFIXES = {RDF: "rdf", RDFS: "rdfs", XSD: "xsd", OMSEARCH: "om"}


def write(query: Query, *, count: bool = False, lateral: bool = False, math: str = MATH) -> str:
    """With `lateral`, Oxigraph's LATERAL makes the engine keep the order of the steps."""
    writer = _Writer(query, lateral, math)
    selected = writer.term(query.selected)
    head = f"(COUNT(DISTINCT {selected}) AS ?total)" if count else f"DISTINCT {selected}"
    body = _braces(f"SELECT {head} WHERE ", writer.group(query.steps), fold=False)
    comments = [f"# {comment}" for comment in query.comments]
    return (
        "\n\n".join("\n".join(part) for part in (comments, writer.prologue(), body) if part) + "\n"
    )


def write_group(query: Query) -> tuple[str, str]:
    """The prefixes and the steps, for a caller that puts a query of its own around them."""
    writer = _Writer(query, False, MATH)
    steps = writer.group(query.steps)
    return "".join(f"{line}\n" for line in writer.prologue()), "\n".join(steps)


class _Writer:
    def __init__(self, query: Query, lateral: bool, math: str) -> None:
        self.prefixes: set[tuple[str, str]] = set()
        self._lateral = lateral
        self._known = {math: "math", meta_namespace(math): "math-meta", **_PREFIXES}
        self._uses = uses(query.steps)
        self._uses[query.selected] += 1

    def prologue(self) -> list[str]:
        return [f"PREFIX {name}: <{namespace}>" for name, namespace in sorted(self.prefixes)]

    def group(self, steps: Group) -> list[str]:
        lines: list[str] = []
        if self._lateral:
            for step in steps:
                lines += _braces("LATERAL ", self._step(step)) if lines else self._first(step)
            return lines
        for subject, run in groupby(steps, lambda s: s.subject if type(s) is Triple else None):
            if subject is None:
                lines += [line for step in run for line in self._step(step)]
            else:
                lines += self._triples([step for step in run if isinstance(step, Triple)])
        return lines

    def _first(self, step: Step) -> list[str]:
        """A leading filter gets a group of its own, or it would apply after all the other steps."""
        return _braces("LATERAL ", self._step(step)) if is_test(step) else self._step(step)

    def _step(self, step: Step) -> list[str]:
        match step:
            case Triple():
                return self._triples([step])
            case Filter(condition):
                return [f"FILTER ({self._expression(condition)})"]
            case Same(left, right):
                return [f"FILTER (sameTerm({self.term(left)}, {self.term(right)}))"]
            case Either():
                return self._either(step)
            case Not([Same(left, right)]):
                return [f"FILTER (!sameTerm({self.term(left)}, {self.term(right)}))"]
            case Not(steps):
                return _braces("FILTER NOT EXISTS ", self.group(steps))
            case Union(branches):
                return _chain([_braces("", self.group(b), fold=False) for b in branches], " UNION ")
            case Values(variable, terms):
                return [f"VALUES {self.term(variable)} {{ {' '.join(map(self.term, terms))} }}"]
            case Length(cell, total):
                start = self.term(cell)
                select = f"SELECT {start} (COUNT(*) - 1 AS {self.term(total)})"
                tails = f"{start} {self.term(REST)}* []"
                return _braces("", [f"{select} WHERE {{ {tails} }}", f"GROUP BY {start}"])
            case Distinct(kept, steps):
                select = f"SELECT DISTINCT {' '.join(map(self.term, kept))} WHERE "
                return _braces("", _braces(select, self.group(steps)), fold=False)
            case Guard(_, steps):
                return self.group(steps)
        raise AssertionError(f"unresolved {step}")

    def _either(self, either: Either) -> list[str]:
        # Not `false`: rdflib ignores a filter that is just that.
        tests = [self._test(branch) for branch in either.branches] or [["1 = 0"]]
        if len(tests) == 1 and tests[0][0].startswith("EXISTS"):
            return ["FILTER " + tests[0][0], *tests[0][1:]]
        lines = _chain(tests, " || ")
        lines[0] = "FILTER (" + lines[0]
        lines[-1] += ")"
        return lines

    def _test(self, steps: Group) -> list[str]:
        match steps:
            case []:
                return ["true"]
            case [Filter(condition)]:
                return [self._expression(condition, _INFIX["||"])]
            case [Same(left, right)]:
                return [f"sameTerm({self.term(left)}, {self.term(right)})"]
            case [Not(inner)]:
                return _braces("NOT EXISTS ", self.group(inner))
        return _braces("EXISTS ", self.group(steps))

    def _triples(self, triples: list[Triple]) -> list[str]:
        subject = self._node(triples[0].subject)
        lines = [f"{self._path(t.predicate)} {self._node(t.object)} ;" for t in triples]
        lines[-1] = lines[-1][:-1] + "."
        return [f"{subject} {lines[0]}", *_indent(lines[1:])]

    def _node(self, node: Var | Iri | Literal | Collection) -> str:
        if isinstance(node, Collection):
            return f"( {' '.join(map(self._node, node.items))} )"
        return "[]" if isinstance(node, Var) and self._uses[node] == 1 else self.term(node)

    def _path(self, path: Var | Iri | Literal | PropertyPath, outer: int = 0) -> str:
        if not isinstance(path, PropertyPath):
            return "a" if path == TYPE else self.term(path)
        priority = _PATH_PRIORITY[path.operator]
        operands = [self._path(operand, priority) for operand in path.operands]
        if path.operator == "!":
            text = f"!({'|'.join(operands)})"
        else:
            text = operands[0] + path.operator if priority == 3 else path.operator.join(operands)
        return f"({text})" if priority < outer else text

    def _expression(self, expression: Expression, outer: int = 0) -> str:
        if not isinstance(expression, Operation):
            return self.term(expression)
        function, arguments = expression.function, expression.arguments
        if function in _INFIX:
            priority = _INFIX[function]
            text = f" {function} ".join(self._expression(a, priority + 1) for a in arguments)
            return f"({text})" if priority < outer else text
        if function == "!":
            return "!" + self._expression(arguments[0], 5)
        first, *others = (self._expression(argument) for argument in arguments)
        if function in ("IN", "NOT IN"):
            text = f"{first} {function} ({', '.join(others)})"
            return f"({text})" if outer > _INFIX["="] else text
        name = self._iri(function) if ":" in function else function  # A cast is named by an IRI.
        return f"{name}({', '.join([first, *others])})"

    def term(self, term: Var | Iri | Literal) -> str:
        match term:
            case Var(name):
                return f"?{name}"
            case Iri(value):
                return self._iri(value)
            case Literal(text, "string"):
                return _quote(text)
            case Literal(text, "integer") if len(text) < 19:  # Some parsers wrap longer ones.
                return text
        datatype = term.datatype if ":" in term.datatype else XSD + term.datatype
        return f"{_quote(term.text)}^^{self._iri(datatype)}"

    def _iri(self, iri: str) -> str:
        stem, _, local = iri.rpartition("#")
        name = self._known.get(stem + "#")
        cd = stem.removeprefix(CD_BASE + "/")
        if name is None and _is_simple(cd) and cd not in self._known.values():
            name = cd
        if name is None or not (_is_simple(local) or member_number(iri)):
            return f"<{iri}>"
        self.prefixes.add((name, stem + "#"))
        return f"{name}:{local}"


def _is_simple(name: str) -> bool:
    return name.isascii() and name.isidentifier() and name[0] != "_"


def _quote(text: str) -> str:
    def escape(character: str, previous: str) -> str:
        # Some engines expand \u escapes before they parse, even after an escaped backslash.
        if character.isprintable() and previous + character not in ("\\u", "\\U"):
            return _ESCAPES.get(character, character)
        return _ESCAPES.get(character, f"\\U{ord(character):08X}")

    return '"' + "".join(map(escape, text, " " + text)) + '"'


def _indent(lines: list[str]) -> list[str]:
    return ["  " + line for line in lines]


def _braces(opening: str, lines: list[str], fold: bool = True) -> list[str]:
    if fold and len(lines) == 1 and len(lines[0]) < 80:
        return [f"{opening}{{ {lines[0].removesuffix(' .')} }}"]
    return [opening + "{", *_indent(lines), "}"]


def _chain(blocks: list[list[str]], separator: str) -> list[str]:
    lines = list(blocks[0])
    for first, *rest in blocks[1:]:
        lines[-1] += separator + first
        lines += rest
    return lines

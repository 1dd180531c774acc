"""An operator with its bound variables, qualifiers and arguments, taken apart for rewriting."""

from functools import cache

from omsearch.formats.xml.elements import Element, name_of
from omsearch.formats.xml.mathml.vocabulary import QUALIFIERS, markup_symbol
from omsearch.objects import Application, Binding, OMObject, Symbol, Variable

_DEGREE = markup_symbol("degree")
_LAMBDA = Symbol.of("fns1", "lambda")
# The interval that limits stand for, by operator.
_RANGES = {"int": "oriented_interval", "sum": "integer_interval", "product": "integer_interval"}
_SETS_OF_TYPES = {"integer": "Z", "rational": "Q", "real": "R", "complex": "C"}


class NoRule(Exception):
    """The standard gives this markup no meaning."""


@cache
def symbol(name: str) -> Symbol:
    return Symbol.of(*name.split(":"))


def apply(name: str, *arguments: OMObject) -> OMObject:
    return Application(symbol(name), arguments)


def combine(name: str, parts: list[OMObject]) -> OMObject:
    """The operator applied to the parts, or the part itself if there is only one."""
    return parts[0] if len(parts) == 1 else apply(name, *parts)


def _is_degree(part: OMObject) -> bool:
    return len(part.children) == 2 and part.children[0] == _DEGREE


class Call:
    """An application, sorted into operator, bound variables, qualifiers and arguments.

    A rule removes each qualifier that it uses. If any is left, the rule did not fit the markup.
    """

    def __init__(self, name: str, operator: OMObject, element: Element) -> None:
        self.name = name
        self.operator = operator
        self.element = element
        self.variables: list[OMObject] = []
        self.degrees: dict[int, OMObject] = {}  # By the position of the variable.
        self.qualifiers: dict[str, list[OMObject]] = {}
        self.arguments: list[OMObject] = []

    def add(self, child: Element, part: OMObject) -> None:
        """Add a child, given as its converted `part`: `<degree>n</degree>` is `degree(n)`."""
        name = name_of(child)
        if name == "bvar":
            self._add_variables(part.children[1:])
        elif name in QUALIFIERS:
            if len(part.children) != 2:
                raise NoRule
            self.qualifiers.setdefault(name, []).append(part.children[1])
        elif name == "interval" and self._is_range(child):
            self.qualifiers.setdefault("domainofapplication", []).append(self._range(child, part))
        else:
            self.arguments.append(part)

    def _add_variables(self, contents: tuple[OMObject, ...]) -> None:
        """The contents of a `bvar`. SymPy puts several variables in one, each before its degree."""
        variables = [part for part in contents if not _is_degree(part)]
        if not variables or (variables[1:] and not all(type(v) is Variable for v in variables)):
            raise NoRule
        degrees_come_first = _is_degree(contents[0])
        for part in contents:
            position = len(self.variables) - (0 if degrees_come_first else 1)
            if not _is_degree(part):
                self.variables.append(part)
            elif position in self.degrees:
                raise NoRule
            else:
                self.degrees[position] = part.children[1]

    def _is_range(self, interval: Element) -> bool:
        """Whether an `interval` is the operator's range, as it is when it precedes the body."""
        ranges = self.variables or self.name in _RANGES
        return bool(ranges) and not self.arguments and interval.getnext() is not None

    def _range(self, interval: Element, part: OMObject) -> OMObject:
        if self.name != "int" and interval.get("closure", "closed") != "closed":
            return part
        return self._between(*part.children[1:])

    def _between(self, *ends: OMObject) -> OMObject:
        return apply(f"interval1:{_RANGES.get(self.name, 'interval')}", *ends)

    def take_all(self, qualifier: str) -> list[OMObject]:
        return self.qualifiers.pop(qualifier, [])

    def take(self, qualifier: str) -> OMObject | None:
        found = self.take_all(qualifier)
        if len(found) > 1:
            raise NoRule
        return found[0] if found else None

    def take_range(self) -> OMObject | None:
        """The set that limits, intervals and `domainofapplication` give."""
        domains = self.take_all("domainofapplication")
        low, high = self.take("lowlimit"), self.take("uplimit")
        if low and high:
            domains.append(self._between(low, high))
        elif low and self.name == "int":  # MathML 2 puts a region there.
            domains.append(low)
        elif low or high:
            raise NoRule
        return combine("set1:intersect", domains) if domains else None

    def take_domain(self) -> OMObject | None:
        """The range, narrowed by any conditions."""
        domain, conditions = self.take_range(), self.take_all("condition")
        if not conditions:
            return domain
        if not self.variables:
            raise NoRule
        condition = self.function(combine("logic1:and", conditions))
        return apply("set1:suchthat", domain or self._universe(), condition)

    def _universe(self) -> OMObject:
        """The set that the variables' types name. Failing that, the standard says `R`."""
        types = [bound.get("type", "") for bound in self.element.iterfind("{*}bvar/{*}ci")]
        if not types or not all(kind in _SETS_OF_TYPES for kind in types):
            return Variable("R")
        sets: list[OMObject] = [symbol(f"setname1:{_SETS_OF_TYPES[kind]}") for kind in types]
        return combine("set1:cartesian_product", sets)

    @property
    def body(self) -> OMObject:
        if len(self.arguments) != 1:
            raise NoRule
        return self.arguments[0]

    def function(self, body: OMObject) -> OMObject:
        """A lambda of the bound variables. If there are none, the body is already a function."""
        return Binding(_LAMBDA, self.variables, body) if self.variables else body

    def applied(self, *arguments: OMObject) -> OMObject:
        return Application(self.operator, arguments)

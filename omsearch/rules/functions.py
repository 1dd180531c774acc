"""The functions that only rules have, and what a rule's condition knows beyond the formula."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cached_property

from omsearch.formats.rdf.vocabulary import OWN
from omsearch.normal.operators import symbols
from omsearch.objects import CD_BASE, Application, Binding, Integer, OMObject, Symbol, Variable
from omsearch.objects import without_attributions as bare
from omsearch.pattern_symbols import CONDITION_NAMES
from omsearch.patterns.conditions.arithmetic import as_decimal
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.functions import Subject, Texts
from omsearch.patterns.conditions.ontology import Ontology
from omsearch.patterns.conditions.terms import ExtraFunction, Sort
from omsearch.patterns.matches import Place
from omsearch.rules import monomials
from omsearch.rules.lexicon import Lexicon
from omsearch.scopes import BOUNDARY, Declaration

_PIECEWISE, _IF = Symbol.of("piece1", "piecewise"), Symbol.of("prog1", "if")
_PIECE = Symbol.of("piece1", "piece")
_INEQUALITIES = symbols("relation1:lt relation1:leq relation1:gt relation1:geq")
_NEARNESS = symbols("relation1:eq relation1:neq relation1:approx arith1:abs")


def _order(context: Context, subject: Subject) -> Decimal | None:
    found = monomials.powers(context, subject.parts)
    return None if found is None else Decimal(found.total())


def _degree(context: Context, subject: Subject) -> Decimal | None:
    part = subject.part
    return as_decimal(None if part is None else monomials.degree(context, part))


def _denominator(context: Context, subject: Subject) -> Subject:
    match subject.part:
        case Application(Symbol(cd="arith1", name="divide"), [_, below]):
            return Subject(below)
    return Subject(Integer(1))


def _count_species(context: Context, subject: Subject) -> Decimal:
    declarations = map(context.declaration, _variables(*subject.parts))
    return Decimal(sum(each is not None and each.kind == "species" for each in declarations))


def _is_constant(context: Context, subject: Subject) -> bool:
    return all(monomials.is_constant(context, part) for part in subject.parts)


def _has_constant_term(context: Context, subject: Subject) -> bool:
    return all(monomials.has_constant_term(context, part) for part in subject.parts)


def _length(context: Context, subject: Subject) -> Decimal:
    return Decimal(len(subject.parts))


def _missing_reactants(context: Context, subject: Subject) -> Texts:
    """None are given if the part has a variable that a rule sets, perhaps from the reactant."""
    used = _variables(*subject.parts)
    for declared in filter(None, map(context.declaration, used)):
        if declared.kind in ("parameter", "reaction") and declared.value is None:
            return ()
    roles = context.scope.surroundings.roles
    reactants = [Variable(name) for name, its in roles.items() if "reactant" in its]
    missing = [context.declaration(each) for each in reactants if each not in used]
    return tuple(each.name for each in missing if each and BOUNDARY not in each.annotations)


def _unused(context: Context, subject: Subject) -> Texts:
    """A variable counts as used also in the type of another one."""
    if not isinstance(binding := subject.value, Binding):
        return ()
    types = [value for each in binding.variables for value in each.children[1:]]
    used = {each for part in (binding.body, *types) for each in _free_variables(part)}
    bound = map(bare, binding.variables)
    return tuple(each.name for each in bound if isinstance(each, Variable) and each not in used)


def _free_variables(part: OMObject) -> set[Variable]:
    if isinstance(part, Variable):
        return {part}
    free = set[Variable]().union(*map(_free_variables, part.children))
    if isinstance(part, Binding):
        return free.difference(map(bare, part.variables)) | _free_variables(part.binder)
    return free


def _is_guarded(context: Context, subject: Subject) -> bool:
    """Whether a choice around it tests the part itself, or singles out values of its variables."""
    variables = _variables(*subject.parts)
    for place in context.places(subject.name or ""):
        tests = [test for test in _tests_around(place) if _variables(test) & variables]
        parts = [part for test in tests for part in test.parts()]
        is_range = sum(part in _INEQUALITIES for part in parts) > 1
        if is_range or subject.value in parts or _NEARNESS.intersection(parts):
            return True
    return False


def _tests_around(place: Place) -> Iterator[OMObject]:
    while place.parent:
        place = place.parent
        match place.part:
            case Application(operator, [test, *_]) if operator == _IF:
                yield test
            case Application(operator, pieces) if operator == _PIECEWISE:
                yield from (each.children[-1] for each in pieces if _PIECE in each.children[:1])


def _variables(*wholes: OMObject) -> set[Variable]:
    return {part for whole in wholes for part in whole.parts() if type(part) is Variable}


def _in_full(symbol: Symbol | None) -> str | None:
    """A short name would hide the dictionary, which may be just what was wrong."""
    if symbol is None:
        return None
    return f"{symbol.cd}:{symbol.name}" if symbol.base == CD_BASE else str(symbol)


def _of_a_symbol(ask: Callable[[Symbol], str | None]) -> ExtraFunction:
    def texts(context: Context, subject: Subject) -> Texts:
        found = ask(subject.part) if isinstance(subject.part, Symbol) else None
        return (found,) if found else ()

    return ExtraFunction(Sort.TEXT, texts)


def _symbol(name: str) -> Symbol:
    return Symbol(f"{OWN}function:{name}")


_OF_THE_FORMULA = {
    "order": ExtraFunction(Sort.NUMBER, _order),
    "degree": ExtraFunction(Sort.NUMBER, _degree),
    "denominator": ExtraFunction(Sort.PART, _denominator),
    "count_species": ExtraFunction(Sort.NUMBER, _count_species),
    "is_constant": ExtraFunction(Sort.TRUTH, _is_constant),
    "has_constant_term": ExtraFunction(Sort.TRUTH, _has_constant_term),
    "missing_reactants": ExtraFunction(Sort.TEXT, _missing_reactants),
    "is_guarded": ExtraFunction(Sort.TRUTH, _is_guarded),
    "unused": ExtraFunction(Sort.TEXT, _unused),
    "full_name": _of_a_symbol(_in_full),
    "length": ExtraFunction(Sort.NUMBER, _length),
}
OF_DEFINITIONS = DEFINITION, NEAREST = _symbol("definition"), _symbol("nearest")
OF_SIGNATURES = MIN_ARITY, MAX_ARITY = _symbol("min_arity"), _symbol("max_arity")
NAMES = CONDITION_NAMES | {
    each.name: each for each in (*map(_symbol, _OF_THE_FORMULA), *OF_DEFINITIONS, *OF_SIGNATURES)
}


class Knowledge(Ontology):
    """The user's ontology, the corpus's dictionaries, and what rules have asserted so far."""

    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology
        self.lexicon = Lexicon()
        self.facts: set[str] = set()  # Of the formula that is being checked.

    def __reduce__(self) -> tuple[object, ...]:
        return Knowledge, (self._ontology,), {"lexicon": self.lexicon}

    def classes(self, term: str) -> frozenset[str]:
        return self._ontology.classes(term)

    def is_a(
        self, context: Context, part: OMObject | None, declared: Declaration | None, term: str
    ) -> bool:
        is_asserted = part is None and term in self.facts
        return is_asserted or self._ontology.is_a(context, part, declared, term)

    @cached_property
    def functions(self) -> dict[OMObject, ExtraFunction]:  # type: ignore[override]
        return {
            **{_symbol(name): function for name, function in _OF_THE_FORMULA.items()},
            DEFINITION: _of_a_symbol(lambda symbol: self.lexicon.definition(symbol)),
            NEAREST: _of_a_symbol(lambda symbol: _in_full(self.lexicon.nearest(symbol))),
            MIN_ARITY: ExtraFunction(Sort.NUMBER, lambda c, s: self._arity(s, 0)),
            MAX_ARITY: ExtraFunction(Sort.NUMBER, lambda c, s: self._arity(s, 1)),
        }

    def _arity(self, subject: Subject, end: int) -> Decimal | None:
        part = subject.part
        known = isinstance(part, Symbol) and self.lexicon.arities.get((part.cd, part.name))
        return Decimal(known[end]) if known else None

"""Notation that binds a variable: sums, limits and integrals.

The objects are those that Content MathML gives, so that one pattern finds both.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from omsearch.formats.layout import atoms, derivatives, infix, names, scripts
from omsearch.formats.layout.atoms import END, OPERANDS, SPACE, Atom, Row
from omsearch.formats.layout.binding import function_of, is_variable
from omsearch.formats.layout.vocabulary import BIG_OPERATORS, INTEGRALS, Level, apply, symbol
from omsearch.objects import Application, OMObject, String, Variable
from omsearch.pattern_symbols import BIND

if TYPE_CHECKING:
    from omsearch.formats.layout.reader import RowReader

_ONE = atoms.number("1")
_FOLDS = {"∑": "sum", "∏": "product"}
_APPROACHES = {"→": "null", "↓": "above", "↘": "above", "↑": "below", "↗": "below"}
_SIDES = {"+": "above", "−": "below"}
_MEASURES = ("μ()", "ν()", "P()", "F()")  # The dμ(x) of an integral is no differential of μ.
_WORDS_FOR_DIFFERENTIALS = frozenset(["d" + letter for letter in "rstuvwxyzθ"])


def _split(reader: RowReader, row: Row) -> tuple[OMObject | None, str, Row]:
    """The variable, the sign and the rest of a row such as `k = 1`."""
    variable, end = names.variable_at(reader, row, 0) or (None, 0)
    if end < len(row) and (row[end].kind != "sign" or any(a.text == "," for a in row[end:])):
        return None, "", row
    return variable, "".join([atom.text for atom in row[end : end + 1]]), row[end + 1 :]


def _read_under(reader: RowReader, variables: Sequence[OMObject], end: int) -> OMObject:
    """The atoms from here to `end`, with these variables bound."""
    row = reader.atoms[reader.at : end]
    reader.seek(end)
    outer, reader.bound = reader.bound, [*reader.bound, *variables]
    body = reader.read(row)
    reader.bound = outer
    return body


def _body(reader: RowReader, variable: OMObject | None) -> OMObject:
    """One term, and later terms as far as they use the variable: lim x² + x, but ∑ 1/k² + 1."""
    row, index = reader.atoms, reader.at + 1
    end = None
    while True:
        start = index
        while not _ends_term(row[index], row[index - 1]):
            if variable and _binds(reader, index, variable):  # As in lim f ⋅ lim g.
                before = index - (row[index - 1].kind in ("sign", "space"))
                return _read_under(reader, [variable], end or before)
            index += 1
        term = row[start:index]
        if end and any(atom.text in BIG_OPERATORS or atom.text == "lim" for atom in term):
            break
        if not end or _uses(term, variable):
            end = index
        if row[index].level != Level.SUM or variable is None:
            break
        index += 1
    return _read_under(reader, [variable] if variable else [], end)


def _uses(term: Row, variable: OMObject | None) -> bool:
    """Whether a term has the letters of a variable, such as x or Δx."""
    parts = variable.parts() if variable and BIND not in variable.parts() else ()
    letters = {part.name for part in parts if isinstance(part, Variable)}
    return bool(letters) and letters <= set(names.letters_in(term))


def _binds(reader: RowReader, at: int, variable: OMObject) -> bool:
    sign, script = reader.atoms[at : at + 2]
    is_binder = script.kind == "sub" and (sign.text in BIG_OPERATORS or sign.text == "lim")
    return is_binder and _split(reader, script.rows[0])[0] == variable


def _ends_term(atom: Atom, before: Atom) -> bool:
    if atom.level == Level.SUM:
        return before.kind != "sign"  # As in a ⋅ −b.
    return 0 < atom.level < Level.SUM or atom.kind in ("end", "prose", "gap", "logical")


def big_operator(reader: RowReader, sign: Atom) -> OMObject:
    below, above = scripts.limits(reader)
    reader.skip_space()
    if not reader.is_at_factor():
        return scripts.with_limits(reader, String(sign.text), below, above)
    if sign.text in _FOLDS and not above:
        below, above = _as_limits(below)
    variable, relation, rest = _split(reader, below)
    body = _body(reader, variable)
    if sign.text not in _FOLDS:
        return infix.row([scripts.with_limits(reader, String(sign.text), below, above), body])
    fold = _FOLDS[sign.text]
    if variable and rest and (relation == "≥" or (relation == "=" and above)):
        last = reader.read(above) if above else symbol("infinity")
        indices = apply("integer_interval", reader.read(rest), last)
        return apply(fold, indices, function_of([variable], body))
    if variable and not above and (relation == "∈" or not relation):
        return apply(fold, *[reader.read(rest)] * bool(rest), function_of([variable], body))
    return apply(fold, *[reader.read(row) for row in (below, above) if row], body)


def _as_limits(below: Row) -> tuple[Row, Row]:
    """1 ≤ k ≤ n means the same as k = 1 below and n above."""
    signs = [at for at, atom in enumerate(below) if 0 < atom.level <= Level.RELATION]
    if [below[at].text for at in signs] != ["≤", "≤"] or signs[1] != signs[0] + 2:
        return below, []
    first, last = signs
    return [below[first + 1], atoms.character("="), *below[:first]], below[last + 1 :]


def limit_or_optimum(reader: RowReader, name: str, head: OMObject, below: Row) -> OMObject:
    variable, relation, rest = _split(reader, below)
    body = _body(reader, variable if name == "lim" else None)
    if variable and rest and name == "lim" and relation in _APPROACHES:
        side = _APPROACHES[relation]
        last = rest[-1].rows[0] if rest[-1].kind == "sup" else rest[-1:]
        if len(rest) > 1 and len(last) == 1 and last[0].text in _SIDES:
            side, rest = _SIDES[last[0].text], rest[:-1]
        return apply("limit", reader.read(rest), symbol(side), function_of([variable], body))
    if name == "lim" and below[2:] and [atom.text for atom in below[:2]] == ["()", "→"]:
        variables = reader.items(below[0].rows[0])  # (x, y) → (0, 0)
        if all(map(is_variable, variables)):
            point = reader.read(below[2:])
            return apply("limit", point, symbol("null"), function_of(variables, body))
    if variable and rest and name in ("max", "min") and relation == "∈":
        values = apply("set1:map", function_of([variable], body), infix.as_set(reader.read(rest)))
        return Application(head, [values])
    return Application(scripts.subscripted(reader, head, below), [body])


def _differential(reader: RowReader, row: Row, at: int) -> tuple[OMObject, int] | None:
    """The variable of a dx or d³x that starts here, and where it ends."""
    if at >= len(row):
        return None
    if row[at].kind == "word" and row[at].text in _WORDS_FOR_DIFFERENTIALS:
        return Variable(row[at].text[1]), at + 1
    if row[at].text not in ("d", "ⅆ") or at + 1 == len(row):
        return None
    is_measure = "".join([atom.text for atom in row[at + 1 : at + 3]]) in _MEASURES
    start = at + 1 + (row[at + 1].kind in ("sup", "space"))
    return None if is_measure else names.variable_at(reader, row, start)


def _find_differential(reader: RowReader) -> tuple[Row, int, int] | None:
    """The row and the place of this integral's dx, and the place of the atom that holds it."""
    inner = 0  # Differentials that belong to the integrals within.
    for index in range(reader.at, len(reader.atoms)):
        atom = reader.atoms[index]
        if atom is END or atom.kind == "prose" or 0 < atom.level < Level.UNION:
            break
        if atom.text in INTEGRALS:
            if reader.atoms[index - 1].level == Level.SUM:
                break
            inner += INTEGRALS[atom.text]
        row, places = reader.atoms, range(index, index + 1)
        if atom.kind == "fraction" and derivatives.leibniz_sign(atom.rows[1]) is None:
            row, places = atom.rows[0], range(len(atom.rows[0]))
        for at in places:
            found = _differential(reader, row, at)
            is_term = found and row is not reader.atoms and _has_sum(row[found[1] :])  # dx + c
            if found and not is_term:
                if not inner:
                    return row, at, index
                inner -= 1
    return None


def _has_sum(row: Row) -> bool:
    return any(atom.level == Level.SUM for atom in row)


def _find_in_brackets(reader: RowReader) -> tuple[Row, int, int] | None:
    """Brackets around the differential, as in ∫(dx/x) and ∫x(2 dx), are taken away."""
    at = reader.at
    while not _ends_term(reader.atoms[at], reader.atoms[at - 1]):
        at += 1
    last, row = reader.atoms[at - 1], reader.atoms
    if at == reader.at or last.text not in ("()", "[]") or not last.rows[0]:
        return None
    is_factor = at - 1 > reader.at
    if is_factor and (_has_sum(last.rows[0]) or row[at - 2].text in ("d", "μ", "ν", "P")):
        return None  # d(x²) and μ(dx) are no products.
    reader.atoms = [*row[: at - 1], *[SPACE] * is_factor, *last.rows[0], *row[at:]]
    if not (found := _find_differential(reader)):
        reader.atoms = row
    reader.seek(reader.at)
    return found


def _integrand(reader: RowReader, count: int) -> tuple[list[OMObject], OMObject | None]:
    """The variables of up to `count` differentials, and what is integrated."""
    variables: list[OMObject] = []
    differential = _find_differential(reader) or _find_in_brackets(reader)
    row, start, _ = differential or ([], 0, 0)
    end = start
    while len(variables) < count and (found := _differential(reader, row, end)):
        variables.append(found[0])
        end = found[1] + (found[1] < len(row) and row[found[1]].kind == "space")
    first = reader.at if row is reader.atoms else 0
    if start - 1 > first and row[start - 1].text in ("⋅", "⦁"):  # As in F ⋅ dr.
        start -= 1
    is_bare = all(atom.kind == "sign" for atom in row[first:start])  # As in dx/x and −dx.
    if row is reader.atoms and not is_bare and row[end].text != "/":  # But x dx/(1 + x).
        body = _read_under(reader, variables, start)
        reader.seek(end)
        return variables, body
    # The differential comes first, is in a numerator or is missing, so it does not mark the end.
    del row[start:end]
    if variables and is_bare and not (row[start:] and row[start].kind in OPERANDS):
        row.insert(start, _ONE)
    reader.seek(reader.at)
    return variables, _body(reader, None) if reader.is_at_factor() else None


def _further_terms(reader: RowReader) -> Iterator[OMObject]:
    """The Q dy of the line integral ∫ P dx + Q dy."""
    while reader.next.text in ("+", "−"):
        start = reader.at
        is_negative = reader.take().text == "−"
        row, _, place = _find_differential(reader) or ([], 0, 0)
        if row is not reader.atoms or _has_sum(row[start + 1 : place]):
            reader.seek(start)
            return
        variables, body = _integrand(reader, 1)
        body = body or reader.read([_ONE])
        yield function_of(variables, apply("unary_minus", body) if is_negative else body)


def _end_of_range(reader: RowReader, row: Row) -> OMObject:
    """An integral's limit, written as 1 or as x = 1."""
    _, relation, rest = _split(reader, row)
    return reader.read(rest if relation == "=" else row)


def integral(reader: RowReader, sign: Atom) -> OMObject:
    below, above = scripts.limits(reader)
    reader.skip_space()
    is_over_region = below and not above  # One sign may then stand for up to three.
    variables, body = _integrand(reader, 3 if is_over_region else INTEGRALS[sign.text])
    if body is None:
        return scripts.with_limits(reader, String(sign.text), below, above)
    integrand = function_of(variables, body) if variables else body
    if below and above:
        ends = [_end_of_range(reader, row) for row in (below, above)]
        return apply("defint", apply("oriented_interval", *ends), integrand)
    if below or above:
        region = reader.read(below or above)
        terms = [apply("defint", region, each) for each in (integrand, *_further_terms(reader))]
        return apply("plus", *terms) if terms[1:] else terms[0]
    antiderivative = apply("int", integrand)
    return Application(antiderivative, integrand.children[1:-1]) if variables else antiderivative

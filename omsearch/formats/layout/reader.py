"""From a row of atoms to an object, by precedence climbing. No row is refused."""

from collections.abc import Callable
from functools import cached_property

from omsearch.errors import LimitError
from omsearch.formats.layout import brackets, derivatives, infix, names, prefixes, scripts
from omsearch.formats.layout.atoms import END, OPERANDS, SCRIPTS, Atom, Kind, Row
from omsearch.formats.layout.grouping import group
from omsearch.formats.layout.symbols import COMMAND, ROW, SEQUENCE
from omsearch.formats.layout.vocabulary import Level, apply
from omsearch.limits import MAX_WRITTEN_DEPTH, allow_deep_recursion
from omsearch.objects import Application, Integer, OMObject, String

TOO_DEEP = f"a formula is nested more than {MAX_WRITTEN_DEPTH} levels deep"

_PRODUCT_SIGNS = frozenset("⋅×*/⨯⦁")
_PREFIX_SIGNS = frozenset("−+±∓")
_PADDING = [END] * 4  # So that looking ahead needs no check.


def read_layout(row: Row) -> OMObject:
    """The object that a front end's row stands for. The row is used up."""
    allow_deep_recursion()
    try:
        row = group(row)
        obj = RowReader(row).read(row)
    except RecursionError:
        raise LimitError(TOO_DEEP) from None
    return Application(ROW, [obj]) if isinstance(obj, String) else obj


class RowReader:
    """Reads the rows of one formula. `next` is the atom at `atoms[at]`, in the current row."""

    def __init__(self, formula: Row) -> None:
        self._formula = formula
        self._depth = 0
        self.atoms, self.at, self.next = _PADDING, 0, END
        self.bound: list[OMObject] = []  # The variables of the sums and integrals around.

    @cached_property
    def usage(self) -> names.Usage:
        return names.Usage(self._formula)

    def take(self) -> Atom:
        atom = self.next
        self.at += 1
        self.next = self.atoms[self.at]
        return atom

    def peek(self, distance: int = 1) -> Atom:
        return self.atoms[self.at + distance]

    def skip_space(self) -> None:
        if self.next.kind in ("space", "gap", "applied"):
            self.take()

    def seek(self, at: int) -> None:
        self.at, self.next = at, self.atoms[at]

    def read(self, row: Row) -> OMObject:
        """A whole row. Prose, and whatever else joins no expression, is kept in a layout:row."""
        if len(row) == 1 and row[0].value is not None and row[0].kind != "function":
            return names.alone(self, row[0])
        if self._depth > MAX_WRITTEN_DEPTH:
            raise LimitError(TOO_DEEP)
        outer = self.atoms, self.at, self.next, self._depth
        self._depth += 1
        self.atoms, self.at, self.next = row + _PADDING, 0, row[0] if row else END
        items, head = [], SEQUENCE
        while self.next is not END:
            if (item := self.expression(Level.COMMA)) is not None:
                items.append(item)
            elif (atom := self.take()).kind not in ("gap", "space", "applied"):
                items.append(scripts.decorated(self, atom))
                head = ROW
        self.atoms, self.at, self.next, self._depth = outer
        if len(items) == 1:
            return items[0]
        if head == SEQUENCE:
            items = [part for item in items for part in infix.items_of(item)]
        return Application(head, items) if items else String("")

    def items(self, row: Row) -> list[OMObject]:
        """The expressions of a row that has commas between them."""
        return infix.items_of(self.read(row)) if row else []

    def expression(self, loosest: int) -> OMObject | None:
        """An expression with no sign looser than this. None if none starts here."""
        left = self.product()
        while (level := self.next.level) >= loosest:
            signs, operands = [], [left]
            while self.next.level == level:
                signs.append(scripts.decorated(self, self.take()))
                self.skip_space()
                operands.append(self.expression(level + 1))
            left = infix.combine(level, signs, operands)
        return left

    def product(self) -> OMObject | None:
        """Factors with ⋅, × or / between them, or nothing."""
        if not self.is_at_factor():
            return None
        factors = self.run()
        while self.next.text in _PRODUCT_SIGNS and self.is_at_factor(1):
            sign = self.take().text
            if sign == "/":
                divisor = self._divisor(self.atoms[self.at - 2], factors[-1])
                factors = [apply("divide", infix.product(factors), divisor)]
                if self.peek(self.next.kind == "space").kind in OPERANDS:
                    factors += self.run()
            else:
                factors = infix.multiply(sign, factors, self.run())
        if self.next.kind == "at":
            return infix.row([infix.product(factors), scripts.decorated(self, self.take())])
        return infix.product(factors)

    def _divisor(self, last: Atom, dividend: OMObject) -> OMObject:
        """h/2π is h/(2π), but the divisor is one factor in 1/2x, h/2(a + b) and a/(b)c."""
        is_numeric = last.kind == self.next.kind == "number" and not dividend.children
        is_coefficient = self.next.kind == "number" and self.peek().text in ("()", "[]")
        if is_numeric or (is_coefficient and last.kind != "fence") or self.next.kind == "fence":
            return self.factor()
        return infix.product(self.run(lambda atom: atom.kind in ("function", "operator", "space")))

    def run(self, stops: Callable[[Atom], bool] | None = None) -> list[OMObject]:
        """Factors that stand side by side, up to an atom (not the first) that `stops` them."""
        self.skip_space()
        factors = [self.factor()]
        while True:
            atom = self.next
            is_spaced = atom.kind == "space" or atom.kind == "applied"
            if (self.peek() if is_spaced else atom).kind not in OPERANDS or (stops and stops(atom)):
                return factors
            if is_spaced:
                self.take()
            else:
                factors.append(self.factor())

    def is_at_factor(self, distance: int = 0) -> bool:
        atom = self.atoms[self.at + distance]
        if atom.kind == "sign" and atom.text in _PREFIX_SIGNS:
            atom = self.atoms[self.at + distance + 1]
            return atom.kind in OPERANDS
        return atom.kind in _RULES

    def factor(self) -> OMObject:
        """One operand, with its scripts."""
        atom = self.take()
        obj = _RULES.get(atom.kind, prefixes.signed)(self, atom)
        return scripts.scripted(self, obj) if self.next.kind in SCRIPTS else obj


def _leaf(reader: RowReader, atom: Atom) -> OMObject:
    assert atom.value is not None
    return atom.value


def _number(reader: RowReader, atom: Atom) -> OMObject:
    """2¾ is a sum if it ends a product, but 2¾x is a product throughout."""
    is_before_call = reader.peek().kind == "space" and reader.peek(2).kind == "function"
    is_last = reader.peek().kind not in OPERANDS and reader.peek().kind not in SCRIPTS
    if reader.next.kind == "fraction" and is_last and not is_before_call:
        match [atom.value, *[row[0].value for row in reader.next.rows if len(row) == 1]]:
            case [Integer() as whole, Integer(above), Integer(below)] if above < below:
                return apply("plus", whole, reader.factor())
    return _leaf(reader, atom)


def _fraction(reader: RowReader, atom: Atom) -> OMObject:
    above, below = atom.rows
    derivative = derivatives.by_fraction(reader, above, below)
    return derivative or apply("divide", reader.read(above), reader.read(below))


def _binomial(reader: RowReader, atom: Atom) -> OMObject:
    return apply("binomial", *[reader.read(row) for row in atom.rows])


def _root(reader: RowReader, atom: Atom) -> OMObject:
    radicand, degree = atom.rows
    return apply("root", reader.read(radicand), reader.read(degree) if degree else Integer(2))


def _command(reader: RowReader, atom: Atom) -> OMObject:
    command = Application(COMMAND, [String(atom.text), *[reader.read(row) for row in atom.rows]])
    return names.perhaps_called(reader, command, atom)


# How to read the factor that starts with each kind of atom.
_RULES: dict[Kind, Callable[[RowReader, Atom], OMObject]] = {
    "number": _number,
    "constant": _leaf,
    "letter": names.name,
    "word": names.name,
    "hole": names.name,
    "accent": names.accented,
    "function": prefixes.function,
    "operator": prefixes.operator,
    "logical": prefixes.logical,
    "fence": brackets.fence,
    "table": brackets.table,
    "corner": scripts.prescripts,
    "fraction": _fraction,
    "binomial": _binomial,
    "root": _root,
    "command": _command,
}

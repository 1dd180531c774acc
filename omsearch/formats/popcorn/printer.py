"""An object as one line of text, with no bracket that the parser does not need.

Each part is written knowing two things about its place. `floor` is the level of the loosest infix
operator that needs no brackets there. `follows` is the level of the operator that comes after it,
which a prefix operator or a lambda would otherwise take in.
"""

from omsearch.formats.popcorn.notation import (
    COMBINATORS,
    IF,
    LAMBDA,
    LIST,
    NEGATION,
    OPERATORS,
    SET,
    WHILE,
    Operator,
)
from omsearch.formats.popcorn.spelling import SPELLINGS, label
from omsearch.limits import allow_deep_recursion
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Float,
    Integer,
    OMObject,
    String,
    Symbol,
    Variable,
    without_attributions,
)
from omsearch.pattern_symbols import ANY, ANY_RUN, BIND

Children = tuple[OMObject, ...]

_NUMBERS = (Integer, Float)
END, _COMMA = -1, 0  # What follows a whole formula, and an item of a list: looser than any level.
_TIGHTEST = OPERATORS[-1].level + 1  # The place before `(`, `[`, `{` or `->`.


def _spaced(operator: Operator) -> str:
    if operator.grouping == "prefix":
        return operator.sign + " " * operator.sign.isalpha()
    if operator.level > NEGATION.level:
        return operator.sign
    return "; " if operator.sign == ";" else f" {operator.sign} "


# These tables go by IRI, because a string is quicker to look up than a symbol.
_OPERATORS = {operator.symbol.iri: operator for operator in OPERATORS}
_SIGNS = {iri: _spaced(operator) for iri, operator in _OPERATORS.items()}
_BRACKETS = {LIST.iri: ("[", "", "]"), SET.iri: ("{", "", "}")}
_BRACKETS |= {symbol.iri: (sign, "(", ")") for sign, symbol in COMBINATORS.items()}
_STATEMENTS = {  # The words around the arguments, by their number.
    (IF.iri, 2): ("if ", " then ", " endif"),
    (IF.iri, 3): ("if ", " then ", " else ", " endif"),
    (WHILE.iri, 2): ("while ", " do ", " endwhile"),
}


def dumps(obj: OMObject) -> str:
    return Printer().text(obj)


class Printer:
    """Writes one object. An `index` is the place of a part among its siblings, for spans.py."""

    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.write = self.pieces.append

    def text(self, obj: OMObject) -> str:
        allow_deep_recursion()
        self.bare(obj, 0, END)
        return "".join(self.pieces)

    def part(self, obj: OMObject, index: int, floor: int, follows: int) -> None:
        if type(obj) is not Variable and _needs_brackets(obj, floor, follows):
            self.in_brackets(obj, index)
        else:
            self.bare(obj, index, follows)

    def in_brackets(self, obj: OMObject, index: int) -> None:
        self.write("(")
        self.bare(obj, index, END)
        self.write(")")

    def bare(self, obj: OMObject, index: int, follows: int) -> None:
        if not obj.children:
            self.write(SPELLINGS[type(obj)](obj))
        elif isinstance(obj, Application):
            self.application(obj.children, follows)
        elif isinstance(obj, Binding):
            self.binding(obj, follows)
        elif isinstance(obj, Attribution):
            self.attribution(obj)
        else:
            self.part(obj.children[0], 0, _TIGHTEST, _TIGHTEST)
            self.write("!(")
            self.arguments(obj.children, ")")

    def sign(self, text: str) -> None:
        """Write what stands for the operator or the binder."""
        self.write(text)

    def application(self, children: Children, follows: int) -> None:
        head = children[0]
        iri = head.iri if type(head) is Symbol else ""
        if operator := _operator(children):
            self.operation(operator, children, follows)
        elif brackets := _BRACKETS.get(iri):
            self.sign(brackets[0])
            self.write(brackets[1])
            self.arguments(children, brackets[2])
        elif words := _STATEMENTS.get((iri, len(children) - 1)):
            self.sign(words[0])
            for index in range(1, len(children)):
                self.bare(children[index], index, END)
                self.write(words[index])
        else:
            if isinstance(head, _NUMBERS):  # `2($x)` is refused, as a product that lacks its `*`.
                self.in_brackets(head, 0)
            else:
                self.part(head, 0, _TIGHTEST, _TIGHTEST)
            self.write("(")
            self.arguments(children, ")")

    def arguments(self, children: Children, closing: str) -> None:
        for index in range(1, len(children)):
            if index > 1:
                self.write(", ")
            self.part(children[index], index, _COMMA, _COMMA)
        self.write(closing)

    def operation(self, operator: Operator, children: Children, follows: int) -> None:
        _, symbol, level, grouping = operator
        sign, last = _SIGNS[symbol.iri], len(children) - 1
        if grouping != "prefix":
            first = children[1]
            leans_left = grouping == "left" or (
                grouping == "chain" and _operator(first.children) is not operator
            )
            self.part(first, 1, level if leans_left else level + 1, level)
        self.sign(sign)
        for index in range(2, last):
            self.part(children[index], index, level + 1, level)
            self.write(sign)
        if operator is NEGATION and isinstance(children[1], _NUMBERS) and not _signed(children[1]):
            self.in_brackets(children[1], 1)
        else:
            self.part(children[last], last, level if grouping == "right" else level + 1, follows)

    def binding(self, obj: Binding, follows: int) -> None:
        body = len(obj.children) - 1
        if _is_lambda(obj):
            self.variables(obj)
            self.sign(" -> ")
            self.part(obj.body, body, END, follows)
        else:
            self.part(obj.binder, 0, _TIGHTEST, _TIGHTEST)
            self.write("[")
            self.variables(obj)
            self.write(" -> " if obj.variables else "-> ")
            self.bare(obj.body, body, END)
            self.write("]")

    def variables(self, obj: Binding) -> None:
        for index, variable in enumerate(obj.variables, start=1):
            if index > 1:
                self.write(", ")
            if without_attributions(variable) == ANY:  # A bare `?` would be read as `$_`.
                self.in_brackets(variable, index)
            else:
                self.part(variable, index, _TIGHTEST, _TIGHTEST)

    def attribution(self, obj: Attribution) -> None:
        if placeholder := _placeholder(obj):
            self.write(placeholder)
            return
        self.part(obj.target, 0, _TIGHTEST, _TIGHTEST)
        self.write("{")
        for index in range(1, len(obj.children), 2):
            if index > 1:
                self.write(", ")
            self.part(obj.children[index], index, _TIGHTEST, _TIGHTEST)
            self.write(" -> ")
            self.part(obj.children[index + 1], index + 1, _COMMA, _COMMA)
        self.write("}")


def is_operation(obj: OMObject) -> bool:
    """Whether the object is written with an operator, so that it may need brackets."""
    return _needs_brackets(obj, _TIGHTEST, _TIGHTEST)


def _needs_brackets(obj: OMObject, floor: int, follows: int) -> bool:
    if type(obj) is Application:
        operator = _operator(obj.children)
        if operator is None:
            return False
        return operator.level < (follows if operator.grouping == "prefix" else floor)
    if type(obj) is Binding:
        crowded = follows > _COMMA or (follows == _COMMA and len(obj.variables) > 1)
        return crowded and _is_lambda(obj)
    return follows > NEGATION.level and isinstance(obj, _NUMBERS) and _signed(obj)


def _operator(children: Children) -> Operator | None:
    """The operator with which an application of these children is written, if any."""
    if not children or type(head := children[0]) is not Symbol:
        return None
    operator = _OPERATORS.get(head.iri)
    if operator is None:
        return None
    if operator.grouping == "chain":
        return operator if len(children) >= 3 else None
    return operator if len(children) == (2 if operator.grouping == "prefix" else 3) else None


def _signed(number: OMObject) -> bool:
    return SPELLINGS[type(number)](number).startswith("-")


def _is_lambda(obj: Binding) -> bool:
    """Whether the binding can be written without its binder."""
    variables = obj.variables
    return (
        obj.binder == LAMBDA
        and bool(variables)
        and all(type(without_attributions(variable)) is Variable for variable in variables)
    )


def _placeholder(obj: Attribution) -> str | None:
    if len(obj.children) != 3:
        return None
    target, key, value = obj.children
    if type(key) is not Symbol or key.iri != BIND.iri:
        return None
    if type(target) is Variable and type(value) is Integer and value.value == 1:
        return "?" + label(target.name)
    return "??" + label(value.value) if type(value) is String and target == ANY_RUN else None

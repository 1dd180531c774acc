"""From an object to its layout tree: choose each part's notation, fill it in, add brackets."""

from collections.abc import Mapping, Sequence
from functools import cache

from omsearch.limits import allow_deep_recursion
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Error,
    OMObject,
    PartPath,
    String,
    Symbol,
)
from omsearch.render.boxes import (
    CLOSED,
    INVISIBLE_TIMES,
    NOTHING,
    Box,
    Part,
    Priority,
    Sides,
    bracketed,
    leftmost,
    nucleus,
    row,
    token,
)
from omsearch.render.leaves import draw_leaf, misread_variables
from omsearch.render.notations import Form, Notations
from omsearch.render.skeletons import placeholder
from omsearch.render.templates import TIMES, Slot, parse_template

# For whatever has no notation. An attribution's `rest` are its pairs.
_FUNCTION_FORMS = {
    Application: "#first:power(#rest, ...)",
    Binding: "#first:power[#rest, ... ↦ #body]",
    Error: r"⟨\text{error:} #first:power(#rest, ...)⟩",
    Attribution: r"#first\{#rest, ...\}",
}
_PAIR = "#key:relation → #value:relation"
_SPACE, _HAIR_SPACE, _THIN_SPACE = (Box("space", text=width) for width in ("", "hair", "thin"))
_DOT, _NO_DOT = token("operator", "⋅"), Box("operator", text=INVISIBLE_TIMES)


def lay_out(obj: OMObject, notations: Notations, linear: bool = False) -> Part:
    """The layout of `obj`; if `linear`, with its fractions on one line."""
    allow_deep_recursion()
    return _Layout(notations, linear, misread_variables(obj)).draw(obj, [()])


class _Layout:
    def __init__(self, notations: Notations, linear: bool, misread: set[OMObject]) -> None:
        self._misread = misread
        self._notations = notations
        self._linear = linear

    def draw(self, obj: OMObject, paths: Sequence[PartPath], as_line: bool = False) -> Part:
        if named := placeholder(obj):
            return Part(token("word", f"?{named.name}{'…' if named.is_run else ''}"), paths)
        is_operator = paths[0][-1:] == (0,)
        if found := self._notations.find(obj, as_line):
            notation, places = found
            form = notation.linear if self._linear else notation.displayed
            # A sign such as + makes a poor name for a function.
            if not (is_operator and isinstance(obj, Symbol) and form.sides != CLOSED):
                parts: dict[str, Sequence[Box]] = {}
                for name, at in places.items():
                    groups = [[path] for path in at] if name in notation.runs else [at]
                    is_line = name in notation.tables
                    parts[name] = [self._draw_in(obj, group, is_line) for group in groups]
                return _Filling(form, parts).part(paths)
        if obj.children:
            return self._function_form(obj, paths)
        box, sides = draw_leaf(obj, is_operator)
        if obj in self._misread:
            box.font = "mathit"
        return Part(box, paths, sides)

    def _draw_in(self, whole: OMObject, paths: Sequence[PartPath], as_line: bool) -> Part:
        """In the layout CD, a string is a sign or prose, and is drawn without quotation marks."""
        part, head = whole.at(paths[0]), whole.at(paths[0][:-1]).children[0]
        if isinstance(part, String) and isinstance(head, Symbol) and head.cd == "layout":
            return Part(token("operator" if len(part.value) == 1 else "text", part.value), paths)
        return self.draw(part, paths, as_line)

    def _function_form(self, obj: OMObject, paths: Sequence[PartPath]) -> Part:
        drawn: list[Box] = [self.draw(child, [(i,)]) for i, child in enumerate(obj.children)]
        first, *rest = drawn
        body = [rest.pop()] if isinstance(obj, Binding) else []
        if isinstance(obj, Attribution):
            pairs = zip(rest[::2], rest[1::2], strict=True)
            rest = [_Filling(_form(_PAIR), {"key": [k], "value": [v]}).box() for k, v in pairs]
        parts = {"first": [first], "rest": rest, "body": body}
        return _Filling(_form(_FUNCTION_FORMS[type(obj)]), parts).part(paths)


@cache
def _form(template: str) -> Form:
    return Form(parse_template(template, Priority.ATOM, linear=False), CLOSED)


class _Filling:
    """A template, and the drawn parts for its slots."""

    def __init__(self, form: Form, parts: Mapping[str, Sequence[Box]]) -> None:
        self._form = form
        self._parts = parts

    def box(self) -> Box:
        return self._fill(self._form.template)

    def part(self, paths: Sequence[PartPath]) -> Part:
        if self._form.template.kind == "line":
            return Part(self.box(), paths)
        items = self._row(self._form.template, is_outermost=True)
        # An unbracketed operand at either end lowers the priority there: `a ∑b` is as loose to
        # its right as `∑b` is.
        left, right = self._form.sides
        sides = min(left, _sides(items[0])[0]), min(right, _sides(items[-1])[1])
        return Part(row(items), paths, sides)

    def _fill(self, box: Box) -> Box:
        match box.kind:
            case "row":
                return row(self._row(box)) if box.items else box
            case "table":
                return Box("table", self._parts[box.items[0].text], box.text)
            case "line":
                return Box("line", [cell for item in box.items for cell in self._cells(item)])
            case "script":
                return _script(*[self._fill(item) for item in box.items])
            case "space":
                return box
        if box.items:
            return Box(box.kind, [self._fill(item) for item in box.items], box.text)
        return box if box is TIMES or box.text == "," else self._sign(box)

    def _cells(self, cell: Box) -> Sequence[Box]:
        match cell.items:
            case [Slot() as slot]:
                return self._parts[slot.text]
        return [self._fill(cell)]

    def _sign(self, box: Box) -> Box:
        return Part(box, [self._form.operator], is_sign=True) if self._form.operator else box

    def _row(self, template: Box, is_outermost: bool = False) -> list[Box]:
        items: list[Box] = []
        demands: dict[int, Priority] = {}
        for item in template.items:
            if not isinstance(item, Slot):
                items.append(self._fill(item))
                continue
            for count, part in enumerate(self._parts.get(item.text, ())):
                items += [self._fill(box) for box in item.separator if count]
                if items and nucleus(items[-1]).kind == "letter" and nucleus(part).kind == "word":
                    items.append(_HAIR_SPACE)  # As in d time.
                demands[len(items)] = item.demand or Priority.LOOSEST
                items.append(part)
        for index, demand in reversed(demands.items()):
            if _needs_brackets(items, index, demand, is_outermost):
                items[index] = bracketed(items[index])
        return self._multiplied(items) if TIMES in items else items

    def _multiplied(self, items: Sequence[Box]) -> list[Box]:
        """Factors stand side by side, unless they would read as one name or number."""
        has_word = any(item.has_word for item in items)
        result: list[Box] = []
        for item, following in zip(items, [*items[1:], NOTHING], strict=True):
            if item is not TIMES:
                result.append(item)
            elif has_word or _needs_dot(following):
                result += [_SPACE, self._sign(_DOT), _SPACE]
            else:
                is_apart = following.is_tall or _start(following).kind in ("function", "fence")
                is_apart = is_apart or _start(result[-1]).text == "Δ"  # Δx would be one quantity.
                result += [_NO_DOT, _THIN_SPACE if is_apart else _SPACE]
        return result


def _sides(box: Box) -> Sides:
    return box.sides if isinstance(box, Part) else CLOSED


def _start(box: Box) -> Box:
    return leftmost(box, "part", "row", "script", "fraction")


def _needs_dot(factor: Box) -> bool:
    """As in 2 ⋅ 3 and x ⋅ (−y)."""
    is_negative = factor.kind == "fence" and leftmost(factor.items[0], "part", "row").text == "−"
    return is_negative or _start(factor).kind == "number"


def _needs_brackets(items: Sequence[Box], index: int, demand: Priority, is_outermost: bool) -> bool:
    left, right = _sides(items[index])
    if left < demand and not (is_outermost and index == 0):
        return True
    match items[index + 1 : index + 3]:
        case [] if is_outermost:
            return False
        case [sign, factor] if sign is TIMES and right == Priority.FUNCTION:
            return _start(factor).kind != "function"  # sin x cos y, but (sin x) y.
    return right < demand


def _script(base: Box, below: Box, above: Box) -> Box:
    if isinstance(base, Part) and base.items[0].kind == "script":
        inner, inner_below, inner_above = base.items[0].items
        if below is NOTHING and inner_above is NOTHING:
            # Stack the scripts of x₁². The part x₁ is then drawn in two pieces.
            base, below = Part(inner, base.paths), Part(inner_below, base.paths)
        else:
            base = bracketed(base)
    return Box("script", [base, below, above])

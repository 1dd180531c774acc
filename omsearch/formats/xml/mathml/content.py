"""Reading Content MathML: one rule for each element. Odd markup is kept, as `mathml:` symbols."""

from omsearch.formats import literals
from omsearch.formats.stand_ins import read_error
from omsearch.formats.xml.elements import Element, MarkupError, name_of, names_of, text_of
from omsearch.formats.xml.mathml.calls import Call
from omsearch.formats.xml.mathml.identifiers import spelling, variable
from omsearch.formats.xml.mathml.numbers import number
from omsearch.formats.xml.mathml.strict import ALWAYS_REWRITTEN, RULE_NAMES, to_strict
from omsearch.formats.xml.mathml.vocabulary import (
    CONTAINERS,
    OPERATORS,
    QUALIFIERS,
    SET_OPERATORS,
    markup_symbol,
)
from omsearch.formats.xml.names import unescape
from omsearch.formats.xml.rules import Converter, ElementRule
from omsearch.objects import (
    Application,
    Attribution,
    Binding,
    Error,
    Integer,
    OMObject,
    String,
    Symbol,
    Variable,
)
from omsearch.pattern_symbols import ANY, BIND

_MINUS, _UNARY_MINUS = OPERATORS["minus"], Symbol.of("arith1", "unary_minus")
_NO_FUNCTIONS = CONTAINERS - {"lambda"}
_INTERVALS = {"open": "oo", "closed": "cc", "open-closed": "oc", "closed-open": "co"}
# An `apply` with none of these among its children is an application as it stands.
_NEED_A_RULE = ALWAYS_REWRITTEN | QUALIFIERS | CONTAINERS | SET_OPERATORS


def keep(reader: Converter, element: Element) -> OMObject:
    """An element that no rule covers, as the symbol `mathml:NAME` applied to its contents."""
    contents = _strings(element.text)
    for child in element:
        contents += [reader.convert(child), *_strings(child.tail)]
    name = markup_symbol(name_of(element))
    return Application(name, contents) if contents else name


def _strings(text: str | None) -> list[OMObject]:
    return [String(text.strip())] if text and not text.isspace() else []


def _transparent(reader: Converter, element: Element) -> OMObject:
    return reader.convert(element[0]) if len(element) == 1 else keep(reader, element)


def _identifier(reader: Converter, element: Element) -> OMObject:
    is_plain = not len(element) and not element.keys()
    text = element.text or "" if is_plain else spelling(element)
    if not text.strip() and name_of(element) == "ci":
        reader.warn("an empty <ci> is read as the variable $''", element)
    return variable(text)


def placeholder(reader: Converter, element: Element) -> OMObject:
    """MathWebSearch's query variable: `<mws:qvar name="x"/>` or `<mws:qvar>x</mws:qvar>` is ?x."""
    if len(element):
        return keep(reader, element)
    name = element.get("name", "").strip() or text_of(element).strip()
    return Attribution(Variable(name), [(BIND, Integer(1))]) if name else ANY


def _definition_url(element: Element) -> str:
    # An HTML parser has put the attribute's name in lower case.
    return (element.get("definitionURL") or element.get("definitionurl") or "").strip()


def named_symbol(reader: Converter, element: Element, name: str) -> Symbol:
    """`cd` wins over `definitionURL`, unless the URL is that same CD and name under some base."""
    cd, url = element.get("cd", "").strip(), _definition_url(element)
    if not url:
        return reader.symbol(element, cd or "unknown", name)
    defined = Symbol(url)
    if not (unescape(cd) and name.strip()):
        return defined
    named = reader.symbol(element, cd, name)
    return defined if (defined.cd, defined.name) == (named.cd, named.name) else named


def _redefinition(element: Element) -> Symbol | None:
    """The other symbol that an operator stands for, as in `<plus definitionURL="…#vplus"/>`."""
    url = _definition_url(element)
    return Symbol(url) if url and Symbol(url) != OPERATORS.get(name_of(element)) else None


def _bytes(reader: Converter, element: Element) -> OMObject:
    value = literals.base64_bytes(text_of(element))
    if value is None:
        raise MarkupError("<cbytes> must hold base64", element)
    return value


def _error(reader: Converter, element: Element) -> OMObject:
    children = [reader.convert(child) for child in element]
    if children and isinstance(children[0], Symbol):
        return read_error(children)
    return Error(markup_symbol("cerror"), children)


def _operator(head: Element, operands: list[Element]) -> OMObject:
    """The symbol of an operator or container. The attributes `closure` and `type` can change it."""
    name = name_of(head)
    operator = OPERATORS[name]
    if name == "interval":
        closure = _INTERVALS.get(head.get("closure", "closed"))
        return Symbol.of("interval1", f"interval_{closure}" if closure else "interval")
    typed = [head] if name == "set" else [head, *operands]
    is_multiset = name in SET_OPERATORS and any(item.get("type") == "multiset" for item in typed)
    if is_multiset and isinstance(operator, Symbol):
        return Symbol.of("multiset1", "multiset" if name == "set" else operator.name)
    return operator


def _container(reader: Converter, element: Element) -> OMObject:
    children = element[:]
    if redefined := _redefinition(element):
        call = Call("", redefined, element)
    else:
        call = Call(name_of(element), _operator(element, children), element)
    return to_strict(call, children, [reader.convert(child) for child in children])


def _constant(name: str) -> ElementRule:
    operator = OPERATORS[name]

    def rule(reader: Converter, element: Element) -> OMObject:
        if len(element):
            return _container(reader, element)
        return (_redefinition(element) or operator) if element.keys() else operator

    return rule


def _apply(reader: Converter, element: Element) -> OMObject:
    children = element[:]
    if not children:
        return keep(reader, element)
    parts = [reader.convert(child) for child in children]
    if len(parts) == 1 and name_of(children[0]) in _NO_FUNCTIONS and len(children[0]):
        return parts[0]  # DAVE-ML puts a needless `apply` around `piecewise`.
    if len(parts) == 2 and name_of(children[0]) == "minus" and parts[0] == _MINUS:
        parts[0] = _UNARY_MINUS
    elif not _NEED_A_RULE.isdisjoint(names_of(children)):
        return _rewritten(element, children, parts)
    return Application.from_children(parts)


def _rewritten(element: Element, children: list[Element], parts: list[OMObject]) -> OMObject:
    head, operands = children[0], children[1:]
    if name_of(head) in OPERATORS and not len(head) and not _redefinition(head):
        call = Call(name_of(head), _operator(head, operands), element)
    else:
        call = Call(RULE_NAMES.get(parts[0], ""), parts[0], element)
    return to_strict(call, operands, parts[1:])


def _bind(reader: Converter, element: Element) -> OMObject:
    if not len(element) or not _is_strict_scope(scope := element[1:]):
        return _apply(reader, element)
    return _binding(reader, reader.convert(element[0]), scope)


def _lambda(reader: Converter, element: Element) -> OMObject:
    binder = _redefinition(element) or OPERATORS["lambda"]
    if _is_strict_scope(scope := element[:]):
        return _binding(reader, binder, scope)
    return _container(reader, element) if scope else binder


def _is_strict_scope(scope: list[Element]) -> bool:
    """Whether these are bound variables and one body, with no qualifiers."""
    if not scope or name_of(scope[-1]) in QUALIFIERS:
        return False
    bvars = scope[:-1]
    return set(names_of(bvars)) <= {"bvar"} and set(map(len, bvars)) <= {1}


def _binding(reader: Converter, binder: OMObject, scope: list[Element]) -> OMObject:
    variables = [reader.convert(bvar[0]) for bvar in scope[:-1]]
    return Binding(binder, variables, reader.convert(scope[-1]))


def _qualifier(name: str) -> ElementRule:
    operator = markup_symbol(name)
    return lambda reader, element: Application(operator, [reader.convert(c) for c in element])


RULES: dict[str, ElementRule] = {
    **{name: _constant(name) for name in OPERATORS},
    **dict.fromkeys(CONTAINERS, _container),
    **{name: _qualifier(name) for name in QUALIFIERS},
    "ci": _identifier,
    "cn": number,
    "cs": lambda _, element: String(text_of(element)),
    "csymbol": lambda reader, element: named_symbol(reader, element, spelling(element)),
    "cbytes": _bytes,
    "cerror": _error,
    "share": lambda reader, element: reader.reference(element),
    "apply": _apply,
    "bind": _bind,
    "lambda": _lambda,
    "reln": _apply,
    "fn": _transparent,
    "declare": keep,
}

# Converters leave these presentation elements inside content where they found no meaning.
PRESENTATION_RULES: dict[str, ElementRule] = {
    **dict.fromkeys(("mi", "mo"), _identifier),
    **dict.fromkeys(("mtext", "ms"), lambda _, element: String(text_of(element).strip())),
    "mn": number,
    "math": _transparent,
}

"""The name in a `ci` or `csymbol`, whether it is text or presentation markup."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

from omsearch.formats.xml.elements import Element, name_of
from omsearch.formats.xml.mathml.vocabulary import words
from omsearch.formats.xml.names import unescape
from omsearch.objects import Variable

_ITALIC = "[\u210e\U0001d434-\U0001d467\U0001d6a4\U0001d6a5\U0001d6e2-\U0001d71b]"
_DEFAULT_STYLES = ("", "normal", "italic")

# The signs between the children of an element: `x_1`, `x^2`, `x_i^2`, `a/b`.
_SIGNS = {"msub": "_", "msup": "^", "msubsup": "_^", "mfrac": "/"}
# Elements that only put their contents side by side.
_ROWS = words("mi mn mo ms mtext mspace mglyph mrow mstyle mpadded math ci cn csymbol")
_TELLING_ATTRIBUTES = ("notation", "linethickness")
_WORD = r"(?s).?|[^\W_]+"


@lru_cache(maxsize=16_384)
def variable(text: str) -> Variable:
    """The variable of this name. Italic is the default style, so `𝑛` is `n`."""
    name = " ".join(text.split())
    return Variable(unescape(name if name.isascii() else re.sub(_ITALIC, _upright, name)))


def _upright(letter: re.Match[str]) -> str:
    code = unicodedata.decomposition(letter[0]).removeprefix("<font> ")
    return chr(int(code, 16)) if code else letter[0]


def spelling(element: Element, style: str | None = None) -> str:
    """The text of a token, with any markup spelt out so that different markup gives other names.

    So `x_1`, `x_{i+1}`, `{x_i}+1`, `msqrt{s}`, and `𝐯` for a bold v.
    """
    name, style = name_of(element), element.get("mathvariant", style)
    if name in _ROWS:
        return _row(element, style) or element.get("alt") or element.get("src") or ""
    if name == "semantics" and len(element):
        return spelling(element[0], style)
    parts = [spelling(child, style).strip() for child in element] or [_row(element, style)]
    if name == "mfenced":
        return _fenced(element, parts)
    details = "".join([f"[{element.get(a)}]" for a in _TELLING_ATTRIBUTES if element.get(a)])
    if name in _SIGNS and len(parts) == len(_SIGNS[name]) + 1 and not details:
        signs = ["", *_SIGNS[name]]
        return "".join([sign + _grouped(part) for sign, part in zip(signs, parts, strict=True)])
    return name + details + "".join([f"{{{part}}}" for part in parts])


def _row(element: Element, style: str | None) -> str:
    if not len(element):
        return _in_style(element.text or "", style)
    pieces = [(_in_style((element.text or "").strip(), style), False)]
    for child in element:
        pieces.append((spelling(child, style).strip(), _has_signs(child)))
        pieces.append((_in_style((child.tail or "").strip(), style), False))
    is_alone = sum(1 for text, _ in pieces if text) == 1
    return "".join(
        [_grouped(text) if is_open and not is_alone else text for text, is_open in pieces]
    )


def _has_signs(element: Element) -> bool:
    """Whether the spelling is like `x_i`, which needs braces if anything stands next to it."""
    while len(element) == 1 and name_of(element) in _ROWS:
        element = element[0]
    return name_of(element) in _SIGNS


def _grouped(text: str) -> str:
    return text if re.fullmatch(_WORD, text) else f"{{{text}}}"


def _fenced(element: Element, parts: list[str]) -> str:
    """The last separator is repeated as often as it is needed."""
    separators = "".join(element.get("separators", ",").split())
    rest = [(separators[n : n + 1] or separators[-1:]) + part for n, part in enumerate(parts[1:])]
    return "".join([element.get("open", "("), parts[0], *rest, element.get("close", ")")])


def _in_style(text: str, style: str | None) -> str:
    if style is None or style in _DEFAULT_STYLES:
        return text
    styled = "".join([_styled(character, style) for character in text])
    # Unicode has no script α, for one. A letter that is styled already, such as ℝ, stays as it is.
    is_lost = styled == text == unicodedata.normalize("NFKC", text) and text.strip().isalpha()
    return f"{style}{{{text.strip()}}}" if is_lost else styled


def _styled(character: str, style: str) -> str:
    letter = re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(character, ""))
    style = re.sub("(?<!SANS)(?<!DOUBLE)-", " ", style.upper())
    style = style.replace("BOLD SANS-SERIF", "SANS-SERIF BOLD")
    # Letters such as ℝ and ℭ were in Unicode before their alphabets, and have other names.
    for alphabet in (f"MATHEMATICAL {style}", style.replace("FRAKTUR", "BLACK-LETTER")):
        with suppress(KeyError):
            return unicodedata.lookup(f"{alphabet} {letter}")
    return character

"""A rule's message: text with `?x` and `{expression}` in it."""

import re
from collections.abc import Callable, Collection

from omsearch.corpus.hit import value_text
from omsearch.corpus.tables import placeholder
from omsearch.errors import PatternError
from omsearch.explore.tables import cell_text
from omsearch.objects import OMObject, symbols_in
from omsearch.patterns.conditions.context import Context
from omsearch.patterns.conditions.expressions import Expression, Result
from omsearch.scopes import Detail

_SPECIAL = re.compile(r"(\{\{|\}\}|\{[^{}]*\}|[{}]|\?\??\w+)")
_MENTION = re.compile(r"\w+://\S+|(?<![\w?])\?\??(\w+)")  # The ? of a URL is no placeholder.
_EXPRESSION = re.compile(r"\{\{|\{[^{}]*\}")
_UNKNOWN = "(unknown)"


class Message:
    def __init__(
        self,
        text: str,
        names: Collection[str],
        all_names: Collection[str],
        compile: Callable[[str | OMObject], Expression],
    ) -> None:
        """`names` are the pattern's placeholders, and `all_names` those of the whole rule."""
        self._pieces: list[str | Expression] = []
        for piece in _SPECIAL.split(text):
            if piece in ("{", "}"):
                raise PatternError(f"the message has a lone {piece}: write it twice to show it")
            if piece in ("{{", "}}"):
                self._pieces.append(piece[0])
            elif piece.startswith(("{", "?")) and (name := piece.strip("{?}")) in names:
                self._pieces.append(compile(placeholder(name)))
            elif piece.startswith("{"):
                self._pieces.append(compile(piece[1:-1]))
            elif piece.startswith("?") and piece.lstrip("?") in all_names:
                self._pieces.append(_UNKNOWN)
            else:
                self._pieces.append(piece)
        for name in _MENTION.findall(_EXPRESSION.sub(" ", text)):
            if name and name not in all_names:
                raise PatternError(
                    f"the message has ?{name}, which no pattern of this rule binds: the"
                    f" placeholders are {', '.join(f'?{each}' for each in all_names) or 'none'}"
                )
        expressions = [each for each in self._pieces if isinstance(each, Expression)]
        self.detail = max((each.detail for each in expressions), default=Detail.FORMULAS)
        self.symbols = {symbol for each in expressions for symbol in symbols_in(each.object)}

    def text(self, context: Context) -> str:
        return "".join(
            each if isinstance(each, str) else _shown(each.evaluate(context))
            for each in self._pieces
        )


def _shown(result: Result) -> str:
    if isinstance(result, OMObject | tuple):
        return value_text(result)
    return _UNKNOWN if result is None else cell_text(result)

"""The tokens of one formula, with macros expanded as they come up."""

from collections.abc import Mapping

from omsearch.errors import LimitError, ParseError
from omsearch.formats.latex.macros import Macro, calls_itself, prelude
from omsearch.formats.latex.tokens import PlacedText, tokenize
from omsearch.limits import FREE_MACRO_TOKENS, MAX_MACRO_GROWTH


class TokenStream:
    """`pending` has the next token last. Only in a pattern is a fault an error."""

    def __init__(
        self, text: str, tokens: list[str], macros: Mapping[str, Macro], is_pattern: bool
    ) -> None:
        self.text = text
        self.pending = tokens[::-1]
        self.macros = macros
        self.is_pattern = is_pattern
        self._allowance = FREE_MACRO_TOKENS + MAX_MACRO_GROWTH * len(tokens)
        self._checked: set[str] = set()

    def complain(self, reason: str, token: str) -> None:
        if self.is_pattern:
            start = token.start if isinstance(token, PlacedText) else len(self.text)
            raise ParseError(reason, self.text, start, start + len(token))

    def peek(self) -> str:
        """The next token that is not white space, or "" at the end."""
        pending = self.pending
        while pending and pending[-1].isspace():
            pending.pop()
        return pending[-1] if pending else ""

    def accept(self, token: str) -> bool:
        if self.peek() != token:
            return False
        self.pending.pop()
        return True

    def push(self, tokens: list[str]) -> None:
        self.pending += tokens[::-1]

    def single(self, command: str) -> str:
        """The one token that is an argument without braces. Of `12`, that is the `1`."""
        token = self.peek()
        if token in ("", "}", "&", "\\\\", "^", "_"):
            self.complain(f"{command} needs an argument here", token or command)
            return ""
        self.pending.pop()
        if len(token) > 1 and token[0] in "0123456789.":
            rest = token[1:]
            self.push([rest] if rest.isdigit() else [c for c in rest if c not in "{}\\!"])
            return token[0]
        return token

    def argument(self, command: str) -> list[str]:
        """The tokens of the next argument, not expanded."""
        token = self.single(command)
        return self.until("}", token) if token == "{" else [token] * bool(token)

    def option(self) -> list[str] | None:
        """The tokens of an argument in square brackets, if one follows."""
        return self.until("]", self.pending.pop()) if self.peek() == "[" else None

    def until(self, closing: str, opening: str) -> list[str]:
        tokens: list[str] = []
        depth = 0
        while self.pending:
            token = self.pending.pop()
            if token == closing and depth <= 0:
                return tokens
            depth += (token == "{") - (token == "}")
            tokens.append(token)
        self.complain(f"this {opening} is never closed: add {closing}", opening)
        return tokens

    def expand(self, name: str) -> bool:
        """If this is a macro, take its arguments and put its body in their place."""
        macro = self.macros.get(name)
        if macro is not None and name not in self._checked:
            if calls_itself(name, self.macros):
                raise LimitError(f"the macro {name} calls itself")
            self._checked.add(name)
        if macro is None and (macro := prelude().get(name)) is None:
            return False
        arguments = self._arguments(name, macro)
        body: list[str] = []
        for token in macro.body:
            body += arguments.get(token, [token])
            if len(body) > self._allowance:
                break
        self._allowance -= len(body) + 1
        if self._allowance < 0:
            raise LimitError(f"the macro {name} expands to far more than the formula holds")
        self.push(body)
        return True

    def expand_environment(self, name: str) -> bool:
        """If the author defined the environment that has just begun, expand both of its ends."""
        if f"\\begin{{{name}}}" not in self.macros:
            return False
        end = ["}", *tokenize(name)[::-1], "{", "\\end"]
        for at in reversed(range(len(self.pending))):
            self._allowance -= 1  # Many environments that never end would take quadratic time.
            start = at + 1 - len(end)
            if self.pending[at] == "\\end" and self.pending[max(start, 0) : at + 1] == end:
                self.pending[start : at + 1] = [f"\\end{{{name}}}"]
                break
        return self.expand(f"\\begin{{{name}}}")

    def set_conditions_as_text(self) -> None:
        """Put `\\text` around the second column of the `cases*` that has just begun."""
        tokens: list[str] = []
        is_in_text = False
        while self.pending and self.pending[-1] != "\\end":
            token = self.pending.pop()
            if is_in_text and token == "\\\\":
                tokens.append("}")
            tokens += [token, "\\text", "{"] if token == "&" and not is_in_text else [token]
            is_in_text = token == "&" or (is_in_text and token != "\\\\")
        self.push(tokens + ["}"] * is_in_text)

    def _arguments(self, name: str, macro: Macro) -> dict[str, list[str]]:
        arguments: list[list[str]] = []
        if macro.opening:
            self.accept(macro.opening)
        if macro.default is not None:
            given = self.option()
            arguments.append(list(macro.default) if given is None else given)
        elif macro.delimiters and not macro.delimiters[0]:
            self._skip_variant()
        for delimiter in macro.delimiters[len(arguments) :]:
            arguments.append(self.until(delimiter, name) if delimiter else self.argument(name))
        return {f"#{number}": tokens for number, tokens in enumerate(arguments, 1)}

    def _skip_variant(self) -> None:
        """Pass over what only changes the look: `\\abs*`, `\\abs[\\big]` and `\\xymatrix@C=1em`."""
        if self.peek() == "*" and self.pending[-2:-1] == ["{"]:
            self.pending.pop()
        elif self.peek() == "@":
            self.until("{", "@")
            self.pending.append("{")
        else:
            self.option()

"""argparse, taught that a pattern may start with a minus sign."""

import argparse
import re
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

from omsearch.cli import console
from omsearch.errors import OmsearchError

_OPTION = r"(?s)--[a-zA-Z][\w-]*(=.*)?|-[a-zA-Z]([\w./~-]*|=.*)"


class _Operand(str):
    """A word that came after `--`."""


class _StoreOnce(argparse.Action):
    """Refuses a second value for an option, where argparse would drop the first."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        option_string: str | None = None,
    ) -> None:
        assert isinstance(parser, Parser)
        # As in grep, a later --color overrides the one in a shell alias.
        is_single = option_string not in (None, "--color")
        if is_single and parser.given.setdefault(self.dest, values) != values:
            parser.error(f"{option_string} was given more than once, but takes only one value")
        setattr(namespace, self.dest, values)


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str | None = None, **options: Any) -> None:
        """From "examples:" on, the description is shown below the options."""
        above, heading, examples = (description or "").partition("examples:")
        super().__init__(
            prog,
            description=above,
            epilog=heading + examples,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # Or a new option would break scripts that abbreviate an old one.
            **options,
        )
        self.register("action", None, _StoreOnce)
        self.given: dict[str, object] = {}
        self._unknown: list[str] = []

    def parse(self, words: Sequence[str]) -> argparse.Namespace:
        """Options may stand anywhere before `--`."""
        end = words.index("--") if "--" in words else len(words)
        words = [*words[:end], *map(_Operand, words[end + 1 :])]
        self._unknown = [w for w in words if _is_option(w) and w not in self._option_string_actions]
        self.given = {}
        return self.parse_intermixed_args(words)

    def error(self, message: str) -> NoReturn:
        raise OmsearchError("\n".join([f"{message}; see `{self.prog} --help`", *self._hints()]))

    def _hints(self) -> Iterable[str]:
        options = self._option_string_actions
        for word in self._unknown:
            name = word.partition("=")[0]
            if name.startswith("--"):
                if name not in options and (meant := closest(name, options)):
                    yield f"Did you mean {meant}?"
            elif any(f"-{letter}" not in options for letter in name[1:]):
                yield f"If {word} is a formula, put it in brackets: '({word})'"

    def _print_message(self, message: str, file: object = None) -> None:
        console.output(message, end="")  # argparse would pass over a full disk.

    def _parse_optional(self, word: str) -> Any:
        return super()._parse_optional(word) if _is_option(word) else None


def _is_option(word: str) -> bool:
    """`-$x` and `-cos(?x)` are not."""
    return not isinstance(word, _Operand) and re.fullmatch(_OPTION, word) is not None


def closest(word: str, choices: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    return next(iter(get_close_matches(word, list(choices), n=1, cutoff=0.7)), None)

"""Find mathematical formulas by their structure.

examples:
  omsearch search 'sin(?x)^2 + cos(?x)^2'
  omsearch search '?s^?n / (?^?n + ?s^?n)' models/
  omsearch convert -e '(1 + $x^2) / $x' --to latex

`omsearch COMMAND --help` tells more. The exit status is 0 for success, 1 if
nothing was found, and 2 for an error.
"""

from argparse import ArgumentParser
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from omsearch import __version__
from omsearch.cli import console
from omsearch.cli.parser import Parser, closest
from omsearch.errors import OmsearchError

COMMANDS = {
    "search": "find the formulas that match a pattern",
    "compile": "print the SPARQL query for a pattern",
    "convert": "write formulas in another format or notation",
    "fetch": "download the OpenMath Society's content dictionaries",
    "index": "build or update an index, for searches in milliseconds",
    "serve": "search in a browser",
    "rewrite": "replace what a pattern matches",
    "shapes": "group formulas that differ only in spelling and names",
    "check": "check formulas against rules, and name what they are",
    "implies": "tell whether one pattern finds all that another finds",
    "publish": "upload formulas to a SPARQL server",
}


def run(words: Sequence[str]) -> int:
    """Only the command that is run is imported."""
    if not words or words[0] not in COMMANDS:
        return _run_without_command(words)
    module = _module(words[0])
    parser = Parser(f"omsearch {words[0]}", module.__doc__)
    module.add_arguments(parser)
    status: int = module.run(parser.parse(words[1:]))
    return status


def _module(command: str) -> ModuleType:
    return import_module(f"omsearch.cli.{command}")


def _run_without_command(words: Sequence[str]) -> int:
    if words and not words[0].startswith("-"):
        meant = closest(words[0], COMMANDS)
        advice = f"did you mean {meant}?" if meant else f"choose from {', '.join(COMMANDS)}"
        raise OmsearchError(f"unknown command {words[0]!r}: {advice}")
    parser, commands = _outline()
    args, others = parser.parse_known_args(words[:2])
    if others or not args.completion:
        raise OmsearchError(f"the first argument must be a command\n\n{parser.format_help()[:-1]}")
    for name, command in commands.items():
        _module(name).add_arguments(command)
    console.output(_completion(args.completion, parser, commands))
    return 0


def _outline() -> tuple[Parser, dict[str, Parser]]:
    """The parser of the whole program, and those of its commands, as yet without arguments."""
    parser = Parser("omsearch", __doc__)
    parser.add_argument("--version", action="version", version=f"omsearch {__version__}")
    parser.add_argument(
        "--completion", choices=["bash", "zsh"], help="print the script for a shell's Tab key"
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    return parser, {name: commands.add_parser(name, help=text) for name, text in COMMANDS.items()}


def _completion(shell: str, parser: ArgumentParser, commands: dict[str, Parser]) -> str:
    import shtab

    # With -f, a path stands in the place of the pattern.
    kinds = dict.fromkeys(["PATH", "FILE", "PATTERN"], shtab.FILE) | {"DIR": shtab.DIRECTORY}
    for command in commands.values():
        for action in command._actions:
            if action.metavar in kinds:
                vars(action)["complete"] = kinds[str(action.metavar)]
    return shtab.complete(parser, shell)

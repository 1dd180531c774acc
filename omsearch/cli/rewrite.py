"""Replace what a pattern matches with a template.

The template uses the pattern's ?names and ??runs. Each formula is shown before
and after, and no file changes unless you give --write. The exit status is 0 if
something changes, 1 if nothing does, and 2 for an error or a refused file.
A file is refused, with the reason, if the change would make its SBML or CellML
model invalid. Units that would no longer agree are warned of.

examples:
  omsearch rewrite '?x^2' '?x * ?x' models/
  omsearch rewrite 'plus(.~(sin(?x)^2, cos(?x)^2, ??r))' 'plus(1, ??r)' models/
  omsearch rewrite --write --by-value '?x^1' '?x' model.xml
  omsearch rewrite --repeat 'plus(??a, plus(??b), ??c)' 'plus(??a, ??b, ??c)' models/
"""

from argparse import ArgumentParser, Namespace
from contextlib import closing

from omsearch.cli import console, options
from omsearch.cli.console import counted, paint, printable
from omsearch.corpus.hit import place
from omsearch.errors import OmsearchError, ReadError
from omsearch.formats import popcorn
from omsearch.rewriting.editing.changes import Change
from omsearch.rewriting.editing.files import Job, Outcome, outcomes
from omsearch.rewriting.rule import Rule


def add_arguments(parser: ArgumentParser) -> None:
    options.add_pattern(parser, where=True)
    parser.add_argument("template", metavar="TEMPLATE", nargs="?", help="what to put in its place")
    options.add_source(parser, index=None, endpoint=False)
    parser.add_argument("--write", action="store_true", help="change the files")
    parser.add_argument("--repeat", action="store_true", help="go on until nothing changes")
    options.add_timeout(parser)
    options.add_color(parser)
    options.add_strict(parser)


def run(args: Namespace) -> int:
    job = Job(_rule(args), args.repeat, args.write, args.format)
    source = options.source(args, default=False)
    problems, color = console.Problems(args.strict), options.color(args)
    changed, count = [], 0
    with closing(outcomes(job, source.paths, source.types)) as stream:
        for outcome in stream:
            count += outcome.is_read
            console.progress(f"Read {counted(count, 'file')}")
            problems.report_all(outcome.problems)
            if not outcome.is_read:
                problems.pass_over([outcome.source])
            if outcome.changes:
                changed.append(outcome)
                _show(outcome.changes, color, must_go_on=args.write)
            for caution in outcome.cautions:
                console.warn(caution)
    problems.check()  # So far, no file has been touched.
    if not changed:
        console.note("No formula changes.")
        return 1
    return _save(changed) if args.write else _foretell(changed)


def _rule(args: Namespace) -> Rule:
    if args.file is not None:  # Each positional stands one place early.
        args.paths = [args.template, *args.paths] if args.template is not None else args.paths
        args.pattern, args.template = None, args.pattern
    if args.template is None:
        raise OmsearchError("give a PATTERN, a TEMPLATE and a PATH, as in '?x^1' '?x' models/")
    return Rule(options.pattern(args), options.expression(args.template, args.latex))


def _show(changes: list[Change], color: bool, must_go_on: bool) -> None:
    lines = []
    for before, after in changes:
        label = f"  [{printable(before.label)}]" if before.label else ""
        lines += [
            paint(printable(place(before)), "place", color) + paint(label, "label", color),
            paint(f"- {popcorn.dumps(before.object)}", "removed", color),
            paint(f"+ {popcorn.dumps(after)}", "added", color),
        ]
    try:
        console.output("\n".join(lines))
    except BrokenPipeError:  # `--write | head` still has to write.
        if not must_go_on:
            raise
        console.finish()


def _foretell(changed: list[Outcome]) -> int:
    refused = [outcome for outcome in changed if outcome.refusals]
    for outcome in refused:
        for reason in _abridged(outcome.refusals):
            console.warn(reason)
    if writable := [outcome for outcome in changed if not outcome.refusals]:
        console.note(f"Would change {_amount(writable)}; --write does so.")
    if refused:
        console.note(f"--write would refuse, and leave untouched: {_amount(refused)}.")
    return 0


def _save(changed: list[Outcome]) -> int:
    saved: list[Outcome] = []
    refused: list[Outcome] = []
    for outcome in changed:
        reasons = outcome.save()
        (refused if reasons else saved).append(outcome)
        for reason in _abridged(reasons):
            console.error(reason)
    console.note(f"Changed {_amount(saved)}.")
    if refused:
        console.note(f"Refused, and left untouched: {_amount(refused)}.")
    return 2 if refused else 0


def _abridged(reasons: list[ReadError]) -> list[ReadError]:
    """One file's reasons. One that holds for many of its formulas is given once."""
    alike: dict[str, list[ReadError]] = {}
    for reason in reasons:
        alike.setdefault(reason.reason, []).append(reason)
    return [
        ReadError(
            f"{text} (also in {counted(len(others), 'other formula')})", first.source, first.line
        )
        if others
        else first
        for text, (first, *others) in alike.items()
    ]


def _amount(changed: list[Outcome]) -> str:
    formulas = sum(len(outcome.changes) for outcome in changed)
    return f"{counted(formulas, 'formula')} in {counted(len(changed), 'file')}"

"""Check formulas against rules, and name what they are.

The packs are kinetics (names rate laws with their SBO terms), numerics (finds
what is unsafe to compute) and dictionaries (finds mistakes in the use of
symbols). Your own rules go in a TOML file:

  [[rule]]
  id = "divides-by-itself"
  pattern = "?x / ?x"
  message = "?x / ?x is 1, unless ?x is 0"
  severity = "error"

The exit status is 1 if a finding has the severity error, or if --test fails.

examples:
  omsearch check --rules kinetics --summary models/
  omsearch check --rules kinetics --rules numerics --sarif models/
  omsearch check --rules numerics --test
"""

import json
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing

from omsearch import __version__
from omsearch import pattern_symbols as cd
from omsearch.cli import console, options, printers
from omsearch.cli.console import counted, paint, printable
from omsearch.cli.search import open_engine
from omsearch.corpus.base import Engine
from omsearch.corpus.parallel import cores
from omsearch.errors import OmsearchError, ReadError
from omsearch.formats.files import read_paths
from omsearch.patterns.prepared import prepare
from omsearch.rules import examples, facts, sarif
from omsearch.rules.files import PACKS
from omsearch.rules.named_rule import SEVERITIES, Finding, Verdict
from omsearch.rules.rulebook import Rulebook
from omsearch.rules.running import run_rules


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("rules")
    group.add_argument(
        "--rules",
        metavar="FILE",
        action="append",
        default=[],
        help=f"a TOML file or a pack: {', '.join(PACKS)}; may be repeated",
    )
    group.add_argument("--test", action="store_true", help="only run the rules' own examples")
    options.add_ontology(group)
    group.add_argument(
        "--dictionaries",
        metavar="PATH",
        action="append",
        default=[],
        help="CDs and STS signatures to consult, beside those that are checked",
    )
    options.add_source(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--summary", action="store_true", help="print a count for each rule")
    form = output.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print a JSON object to a line")
    form.add_argument("--sarif", action="store_true", help="print one SARIF 2.1.0 log")
    form.add_argument("--rdf", action="store_true", help="print the asserted facts as Turtle")
    options.add_color(parser)
    options.add_strict(parser)


def run(args: Namespace) -> int:
    if not args.rules:
        raise OmsearchError(f"give --rules with a TOML file, or a pack: {', '.join(PACKS)}")
    if args.summary and (args.sarif or args.rdf):
        raise OmsearchError("--summary goes only with --json, and not with --sarif or --rdf")
    book = Rulebook(args.rules, args.ontology)
    if args.test:
        if args.paths or args.source_index or args.source_endpoint:
            raise OmsearchError("--test runs the rules' own examples, so it takes no corpus")
        return _test(book)
    source, tally = options.source(args), _Tally(args.strict)
    search = prepare(cd.ANY, timeout=args.timeout)
    dictionaries = list(read_paths(args.dictionaries))
    tally.report_all(problem for each in dictionaries for problem in each.problems)
    with open_engine(source, search, tally) as engine:
        results = run_rules(book, engine, dictionaries, tally.warn, search.time_limit, cores())
        with closing(results):
            for text in _texts(book, tally.verdicts(results), tally, args):
                console.output(text, end="")
        if source.endpoint or args.strict:  # An index reported its own when it was built.
            tally.report_all(engine.problems)
        tally.pass_over(engine.passed_over)
        console.note(tally.summary(engine))
    tally.check()
    return 2 if tally.has_failed else 1 if tally.severities["error"] else 0


def _test(book: Rulebook) -> int:
    for warning in book.warnings():
        console.warn(warning)
    failures = list(examples.failures(book))
    for failure in failures:
        console.output(printable(failure))
    total = sum(len(rule.matches) + len(rule.misses) for rule in book.rules)
    tried = f"{counted(total, 'example')} of {counted(len(book.rules), 'rule')}"
    console.note(f"{len(failures):,} failed among {tried}." if failures else f"{tried} passed.")
    if untested := [rule.id for rule in book.rules if not (rule.matches or rule.misses)]:
        console.note(f"Without examples: {', '.join(untested)}.")
    return 1 if failures else 0


class _Tally(console.Problems):
    """Counts the findings as they pass, and keeps the warnings for SARIF."""

    def __init__(self, strict: bool) -> None:
        super().__init__(strict)
        self.severities: Counter[str] = Counter()
        self.warnings: list[str] = []

    def warn(self, text: str) -> None:
        self.warnings.append(text)
        console.warn(text)

    def report(self, problem: OmsearchError) -> None:
        self.warnings.append(str(problem))
        super().report(problem)

    def fail(self, failure: OmsearchError) -> None:
        self.warnings.append(str(failure))
        super().fail(failure)

    def verdicts(self, results: Iterable[Verdict | ReadError]) -> Iterator[Verdict]:
        for result in results:
            if isinstance(result, ReadError):
                self.report(result)
            else:
                self.severities.update(finding.severity for finding in result.findings)
                yield result

    def summary(self, engine: Engine) -> str:
        """As in "3 findings (1 error, 2 warning) among 20 formulas in 2 files."."""
        kinds = [f"{n:,} {each}" for each in SEVERITIES if (n := self.severities[each])]
        text = counted(self.severities.total(), "finding") + f" ({', '.join(kinds)})" * bool(kinds)
        if progress := engine.progress:
            formulas, files = counted(progress.formulas, "formula"), counted(progress.files, "file")
            return f"{text} among {formulas} in {files}."
        return f"{text}."


def _texts(
    book: Rulebook, verdicts: Iterable[Verdict], tally: _Tally, args: Namespace
) -> Iterable[str]:
    if args.rdf:
        return facts.as_turtle(verdicts)
    findings = (finding for verdict in verdicts for finding in verdict.findings)
    lines: Iterable[str]
    if args.sarif:
        log = sarif.as_sarif(book.rules, findings, __version__, tally.warnings)
        log["runs"][0]["invocations"][0]["executionSuccessful"] = not tally.has_failed
        lines = [json.dumps(log, indent=1)]
    elif args.summary:
        lines = _by_rule(book, findings, args.json)
    elif args.json:
        lines = (json.dumps(finding.as_json()) for finding in findings)
    else:
        color = options.color(args)
        lines = (_line(finding, color) for finding in findings)
    return (line + "\n" for line in lines)


def _line(finding: Finding, color: bool) -> str:
    place = paint(printable(finding.place), "place", color)
    severity = paint(finding.severity, "match", color and finding.severity == "error")
    tags = printable(", ".join(filter(None, [finding.rule, finding.is_a, finding.label])))
    return (
        f"{place}: {severity}: {printable(finding.message)}{paint(f'  [{tags}]', 'label', color)}"
    )


def _by_rule(book: Rulebook, findings: Iterable[Finding], as_json: bool) -> Iterable[str]:
    """The commonest first. Rules that found nothing come last, with 0."""
    counts = Counter(finding.rule for finding in findings)
    rules = sorted((r for r in book.rules if r.severity != "none"), key=lambda r: -counts[r.id])
    if as_json:
        keys = ("rule", "severity", "is_a", "count")
        records = ((r.id, r.severity, r.is_a, counts[r.id]) for r in rules)
        return (json.dumps(dict(zip(keys, record, strict=True))) for record in records)
    width = len(str(max(counts.values(), default=0)))
    rows = [[f"{counts[r.id]:{width}}", r.severity, r.id, printable(r.is_a or "")] for r in rules]
    return printers.aligned(rows)

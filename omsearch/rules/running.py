"""Running a rulebook on a corpus. Each file is read once, whatever the number of rules."""

import pickle
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from functools import lru_cache, partial
from itertools import islice

from omsearch import pattern_symbols as cd
from omsearch.corpus.base import Engine
from omsearch.corpus.parallel import in_parallel
from omsearch.corpus.scan import ScanEngine
from omsearch.documents import Document, Formula
from omsearch.errors import ReadError
from omsearch.patterns.prepared import prepare
from omsearch.rules.checker import Checker
from omsearch.rules.functions import OF_DEFINITIONS, OF_SIGNATURES
from omsearch.rules.lexicon import Lexicon
from omsearch.rules.named_rule import Findings, Verdict
from omsearch.rules.rulebook import Rulebook
from omsearch.time_limit import TimeLimit

_BATCH = 500  # Formulas.


def run_rules(
    book: Rulebook,
    engine: Engine,
    dictionaries: Sequence[Document],
    warn: Callable[[str], None],
    time_limit: TimeLimit,
    workers: int = 1,
) -> Generator[Verdict | ReadError, None, None]:
    """`dictionaries` define symbols and signatures beside the corpus's own, but are not checked."""
    for warning in book.warnings():
        warn(warning)
    everything = prepare(cd.ANY).needing(book.detail).within(time_limit)
    formulas: Iterable[Formula]
    if book.asking([*OF_DEFINITIONS, *OF_SIGNATURES]):
        formulas = list(engine.find(everything, 0, None))  # A later file may define a symbol.
        book.knowledge.lexicon = _lexicon(engine, formulas, dictionaries)
        for warning in _what_is_lacking(book):
            warn(warning)
    elif isinstance(engine, ScanEngine):
        yield from engine.reports(everything, partial(_check, pickle.dumps((book, time_limit))))
        return
    else:
        formulas = engine.find(everything, 0, None)
    if workers == 1:
        yield from Checker(book, time_limit).verdicts(formulas)
        return
    work = partial(_check, pickle.dumps((book, time_limit)))
    with closing(in_parallel(work, _batches(iter(formulas)), workers)) as results:
        for verdicts in results:
            yield from verdicts


def all_findings(
    book: Rulebook, engine: Engine, dictionaries: Sequence[Document], time_limit: TimeLimit
) -> Findings:
    findings = Findings()
    for result in run_rules(book, engine, dictionaries, findings.warnings.append, time_limit):
        if isinstance(result, ReadError):
            findings.warnings.append(str(result))
        else:
            findings += result.findings
    unread = [*engine.problems, *[each for other in dictionaries for each in other.problems]]
    findings.warnings += map(str, unread)
    return findings


def _lexicon(engine: Engine, formulas: list[Formula], others: Sequence[Document]) -> Lexicon:
    entries = (e for document in others for each in document.dictionaries for e in each.definitions)
    defined = [*engine.vocabulary().descriptions, *[entry.symbol for entry in entries]]
    return Lexicon(defined, [*formulas, *[each for other in others for each in other.formulas]])


def _what_is_lacking(book: Rulebook) -> Iterator[str]:
    lexicon, advice = book.knowledge.lexicon, "name their folder with --dictionaries"
    if not lexicon.dictionaries and book.asking(OF_DEFINITIONS):
        yield f"there are no content dictionaries, so only common symbols are known: {advice}"
    if not lexicon.arities and (idle := book.asking(OF_SIGNATURES)):
        ids = " and ".join(rule.id for rule in idle)
        yield f"there are no signatures (.sts files), so {ids} can find nothing: {advice}"


def _batches(formulas: Iterator[Formula]) -> Iterator[list[Formula]]:
    while batch := list(islice(formulas, _BATCH)):
        yield batch


def _check(pickled: bytes, formulas: list[Formula]) -> list[Verdict | ReadError]:
    return list(_checker(pickled).verdicts(formulas))


@lru_cache(maxsize=1)  # A worker compiles the rules once, and not for each batch.
def _checker(pickled: bytes) -> Checker:
    return Checker(*pickle.loads(pickled))

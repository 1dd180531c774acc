"""What `search` says beside its results, on standard error."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress

from omsearch.cli import console
from omsearch.cli.console import counted
from omsearch.corpus.base import Engine, Progress
from omsearch.errors import OmsearchError
from omsearch.formats import popcorn
from omsearch.objects import CD_BASE, Symbol
from omsearch.patterns import habits
from omsearch.patterns.prepared import Prepared, prepare
from omsearch.scopes import Detail

_SECONDS_FOR_ADVICE = 1.5

_WHAT_IS_READ = ": omsearch reads OpenMath, MathML, LaTeX and POPCORN, and with --from owl, axioms"


def show_progress(progress: Progress) -> None:
    console.progress(f"Searched {_amount(progress)}")


def summarize(engine: Engine, found: int, limit: int | None) -> None:
    hits = counted(found, "hit")
    if found == limit:
        console.note(f"Stopped after {hits}.")
    elif progress := engine.progress:
        console.note(f"{hits} among {_amount(progress)}.")
    else:
        console.note(f"{hits}.")


def _amount(progress: Progress) -> str:
    return f"{counted(progress.formulas, 'formula')} in {counted(progress.files, 'file')}"


def warn_of_changes(engine: Engine) -> None:
    if reason := engine.obsolescence():
        console.warn(f"{reason}; run `omsearch index` again")
    if changed := engine.changed_sources():
        others = f" and {counted(len(changed) - 1, 'other file')}" if changed[1:] else ""
        advice = "run `omsearch index` again"
        console.warn(f"{changed[0]}{others} changed since the index was built; {advice}")


def explain(engine: Engine, pattern: Prepared, seconds: Mapping[str, float]) -> None:
    console.note(engine.explain(pattern).rstrip("\n"))
    times = [f"{step} {1000 * time:,.1f} ms" for step, time in seconds.items()]
    console.note(f"# time: {', '.join(times)}")


def advise(engine: Engine, pattern: Prepared, has_warned: bool) -> None:
    """Say why nothing may have been found."""
    if correction := habits.for_object(pattern.written):
        console.note(f"Did you mean: {correction}")
    with suppress(OmsearchError):  # The answer stands, even if time is up or a server fails now.
        briefly = pattern.within(pattern.time_limit.at_most(_SECONDS_FOR_ADVICE))
        for advice in _advice(engine, briefly, has_warned):
            console.note(advice)


def _advice(engine: Engine, pattern: Prepared, has_warned: bool) -> Iterator[str]:
    from omsearch.explore.advice import helpful_alternatives, hits_as_written, missing_symbols

    if _is_empty(engine, pattern):
        hint = "" if has_warned else _WHAT_IS_READ
        yield f"There was no formula to search{hint}."
        return
    if pattern.condition and (count := engine.count(pattern.unconditional())):
        yield f"Without the condition there would be {counted(count, 'hit')}."
        if pattern.condition.detail == Detail.DECLARATIONS:
            yield "To see what the files declare, try --show 'kind(formula)' or --columns."
        return
    for symbol, nearest in missing_symbols(engine, pattern).items():
        offer = f" Did you mean {_in_full(nearest)}?" if nearest else ""
        yield f"The symbol {_in_full(symbol)} occurs in no formula.{offer}"
    for (flags, is_respelt, search), count in helpful_alternatives(engine, pattern):
        words = [f"--{flag.replace('_', '-')}" for flag in flags]
        words += [f"the spelling '{search.written}'"] * is_respelt
        yield f"With {' '.join(words)} there would be {counted(count, 'hit')}."
    if count := hits_as_written(engine, pattern):
        yield (
            f"Without --algebra there would be {counted(count, 'hit')}: it expands calls,"
            " and joins numbers and equal factors."
        )


def mention_algebra(pattern: Prepared) -> None:
    """Keep a partial answer from looking complete."""
    if not (pattern.is_algebra or (sys.stderr and sys.stderr.isatty())):
        return
    from omsearch.explore.advice import has_other_spellings, symbols_lost_to_algebra

    if has_other_spellings(pattern):
        console.note("This was one spelling. With -a, other orders and brackets are found too.")
    for symbol, instead in symbols_lost_to_algebra(pattern).items():
        console.warn(f"with --algebra, no formula has the symbol {symbol.name}: write {instead}")


def _is_empty(engine: Engine, pattern: Prepared) -> bool:
    if progress := engine.progress:
        return not progress.formulas
    return not any(engine.find(prepare("?").within(pattern.time_limit), 0, 1))


def _in_full(symbol: Symbol) -> str:
    """A short name would hide that two symbols differ only in their dictionaries."""
    text = popcorn.dumps(symbol)
    return f"{symbol.cd}:{text}" if text == symbol.name and symbol.base == CD_BASE else text

"""The ways in which `search` prints what it finds. A printer turns hits into lines."""

from collections.abc import Callable, Iterable, Iterator

from omsearch.cli.console import paint, printable
from omsearch.corpus.hit import Hit, as_json, place, value_text
from omsearch.formats import popcorn
from omsearch.patterns.matches import Value

Printer = Callable[[Iterable[Hit], bool], Iterator[str]]


def formulas(hits: Iterable[Hit], color: bool) -> Iterator[str]:
    for hit in hits:
        if hit.written:
            formula = printable(hit.written)
        else:
            formula = _highlighted(hit) if color else popcorn.dumps(hit.formula)
        label = f"  [{printable(hit.label)}]" if hit.label else ""
        yield f"{_place(hit, color)}: {formula}{paint(label, 'label', color)}"


def parts(hits: Iterable[Hit], color: bool) -> Iterator[str]:
    for hit in hits:
        for match in hit.matches:
            yield f"{_place(hit, color)}: {paint(popcorn.dumps(match.part), 'match', color)}"


def files(hits: Iterable[Hit], color: bool) -> Iterator[str]:
    return (paint(printable(source), "place", color) for source in _sources(hits))


def hits_as_json(hits: Iterable[Hit], color: bool) -> Iterator[str]:
    return _json_lines(map(as_json, hits))


def files_as_json(hits: Iterable[Hit], color: bool) -> Iterator[str]:
    return _json_lines({"source": source} for source in _sources(hits))


def values(counts: list[tuple[Value, int]]) -> Iterator[str]:
    width = max((len(str(count)) for _, count in counts), default=0)
    return (f"{count:{width}}  {value_text(value)}".rstrip() for value, count in counts)


def values_as_json(counts: list[tuple[Value, int]]) -> Iterator[str]:
    return _json_lines({"value": value_text(value), "count": count} for value, count in counts)


def _json_lines(records: Iterable[object]) -> Iterator[str]:
    import json

    return map(json.dumps, records)


def _sources(hits: Iterable[Hit]) -> Iterator[str]:
    seen = set()
    for hit in hits:
        if hit.source not in seen:
            seen.add(hit.source)
            yield hit.source


def _place(hit: Hit, color: bool) -> str:
    return paint(printable(place(hit)), "place", color)


def _highlighted(hit: Hit) -> str:
    text, spans = popcorn.dumps_with_spans(hit.formula, [match.path for match in hit.matches])
    pieces, done = [], 0
    for start, end in sorted(spans.values(), key=lambda span: (span[0], -span[1])):
        if start >= done:  # Or it lies inside the last one.
            pieces += [text[done:start], paint(text[start:end], "match", color=True)]
            done = end
    return "".join([*pieces, text[done:]])

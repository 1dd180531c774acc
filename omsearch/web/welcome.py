"""What the page offers before anything is typed: examples, and symbols to complete."""

import re
from collections.abc import Iterator
from textwrap import shorten
from time import monotonic

from omsearch import pattern_symbols as cd
from omsearch.corpus.base import Engine
from omsearch.corpus.default import default_corpus
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.explore.by_example import exactly
from omsearch.formats import popcorn
from omsearch.formats.files import find_files, read_file
from omsearch.objects import Application
from omsearch.patterns.prepared import prepare
from omsearch.web.service import Json, Service
from omsearch.web.typeset import Typesetter

_EXAMPLES_SHOWN = 9
_EXAMPLES = {
    "?x^2": "A square of anything",
    "sin(?x)^2 + cos(?x)^2": "One name is one thing throughout",
    "? * ?s / (? + ?s)": "Saturation, as in Michaelis–Menten",
    "sum(?, ?k -> ?)": "A sum over any index",
    "defint(?, ?x -> ...(exp))": "An integral with exp somewhere inside",
    "?f(?a, ?b) = ?f(?b, ?a)": "A law of commutativity",
    "?s^?n / (?^?n + ?s^?n)": "A Hill function",
    "root(?a, 2)": "A square root",
    "diff(?t -> ?y)(?t) = ?": "A differential equation",
    "exp(? * ?)": "An exponential of a product",
    "times(??, 1 - ?x / ?, ??)": "A logistic factor among any others",
    "?a * ?a": "Something times itself",
    "? / ...(exp)": "Division by something that holds exp",
    "piecewise()": "A definition by cases",
    "?a = ?b": "Any equation",
}
_OWN_SYMBOLS = {
    cd.ALL_OF: "Matches all of these patterns. Also written .&",
    cd.ANY_OF: "Matches at least one of these patterns. Also written .|",
    cd.NONE_OF: "Matches none of these patterns. Also written .!",
    cd.DESCENDANT: "Has each of these somewhere below it. Also written ..+",
    cd.SELF_OR_DESCENDANT: "Is or contains each of these. Also written ...",
    cd.ROOT: "Is the whole formula, and matches these patterns.",
    cd.ARGUMENT: "These, among the arguments.",
    cd.ANY_ORDER: "Just these arguments, in any order. Also written .~",
    cd.IS_NUMBER: "Any integer or float.",
    cd.IS_INTEGER: "Any integer.",
    cd.IS_VARIABLE: "Any variable.",
    cd.IS_SYMBOL: "Any symbol.",
    cd.IS_STRING: "Any string.",
    cd.BETWEEN: "A number in a closed range: between(1, 5)",
    cd.IN_CD: 'Any symbol of a content dictionary: in_cd("transc1")',
    cd.NAMED: 'A variable whose name fits a regular expression: named("^k")',
}
_DESCRIPTION_LENGTH = 200


def examples(service: Service) -> Json:
    """The examples that have hits in this corpus."""
    total, found = service.engine.count(prepare(cd.ANY)), []
    deadline = monotonic() + service.patience
    for text, about in _candidates(service.engine):
        pattern = prepare(text)
        if count := service.engine.count(pattern):
            math = Typesetter(pattern, service.notations).pattern(pattern.object)
            found.append({"q": text, "about": about, "math": math, "total": count})
        if len(found) == _EXAMPLES_SHOWN or monotonic() > deadline:
            break
    return {"name": service.name, "total": total, "examples": found}


def examples_about(text: str) -> dict[str, str]:
    """The examples that plain words, such as "michaelis" or "Hill function", describe best."""
    if not re.fullmatch(r"(?:[^\W\d_]|[\s'’–-])+", text):
        return {}
    typed = re.findall(r"\w{4,}", text.casefold())  # Shorter words are variables, or mean little.

    def fit(about: str) -> int:
        words = re.findall(r"\w+", about.casefold())
        return sum(len(start) for start in typed if any(word.startswith(start) for word in words))

    best = max(map(fit, _EXAMPLES.values()))
    return {pattern: about for pattern, about in _EXAMPLES.items() if best and fit(about) == best}


def _candidates(engine: Engine) -> Iterator[tuple[str, str]]:
    yield from _EXAMPLES.items()
    for symbol, _ in engine.vocabulary().uses.most_common(_EXAMPLES_SHOWN):
        yield popcorn.dumps(Application(exactly(symbol))), f"Any use of {symbol.name}"
    yield "?", "Every formula"


def symbols(service: Service) -> Json:
    """The corpus's symbols, the most used first, and then those of the pattern language.

    A corpus seldom describes its symbols, but the fetched dictionaries may.
    """
    vocabulary = service.engine.vocabulary()
    dictionaries = Vocabulary(map(read_file, find_files([default_corpus()[0]])))
    descriptions = dictionaries.descriptions | vocabulary.descriptions | _OWN_SYMBOLS
    listed = dict.fromkeys([*dict(vocabulary.uses.most_common()), *_OWN_SYMBOLS])
    entries = [
        {
            "text": popcorn.dumps(symbol),
            "name": symbol.name,
            "cd": symbol.cd,
            "uses": vocabulary.uses[symbol],
            "description": shorten(
                descriptions.get(symbol, ""), _DESCRIPTION_LENGTH, placeholder=" …"
            ),
        }
        for symbol in listed
    ]
    return {"symbols": entries}

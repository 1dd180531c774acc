"""What the page offers before anything is typed: examples, and symbols to complete."""

import re
from collections.abc import Iterator
from textwrap import shorten
from time import monotonic
from typing import NamedTuple

from omsearch import pattern_symbols as cd
from omsearch.corpus.base import Engine
from omsearch.corpus.default import default_corpus
from omsearch.corpus.vocabulary import Vocabulary
from omsearch.errors import OmsearchError
from omsearch.explore.by_example import exactly
from omsearch.formats import popcorn
from omsearch.formats.files import find_files, read_file
from omsearch.objects import Application
from omsearch.patterns.prepared import prepare
from omsearch.time_limit import TimeLimit
from omsearch.web.search import parameters_of
from omsearch.web.service import Json, Service
from omsearch.web.typeset import Typesetter


class Starter(NamedTuple):
    pattern: str
    about: str
    algebra: bool = False

    def offer(self, service: Service) -> Json:
        search = prepare(self.pattern, algebra=self.algebra)
        if self.algebra:
            search = search.within(TimeLimit(service.patience / 2))
        try:
            total = service.engine.count(search)
        except OmsearchError:  # Algebra took too long, or a published graph has no normal forms.
            if not self.algebra:
                raise
            return self._replace(algebra=False).offer(service)
        math = Typesetter(search, service.notations).pattern(search.written)
        parameters = parameters_of(search) | {"q": self.pattern}
        return {"search": parameters, "about": self.about, "math": math, "total": total}


_EXAMPLES_SHOWN = 9
_EXAMPLES = [
    Starter("?x^2", "A square of anything"),
    Starter("sin(?x)^2 + cos(?x)^2", "One name is one thing throughout"),
    Starter("?V * ?S / (?K + ?S)", "Saturation, as in Michaelis–Menten", algebra=True),
    Starter("sum(?, ?k -> ?)", "A sum over any index"),
    Starter("defint(?, ?x -> ...(exp))", "An integral with exp somewhere inside"),
    Starter("?f(?a, ?b) = ?f(?b, ?a)", "A law of commutativity"),
    Starter("?S^?n / (?K + ?S^?n)", "A Hill function", algebra=True),
    Starter("root(?a, 2)", "A square root"),
    Starter("diff(?t -> ?y)(?t) = ?", "A differential equation"),
    Starter("1 / (1 + exp(?u))", "A Boltzmann gate, or sigmoid", algebra=True),
    Starter("exp(? * ?)", "An exponential of a product"),
    Starter("?x * (1 - ?x / ?K)", "Logistic growth", algebra=True),
    Starter("?a * ?a", "Something times itself"),
    Starter("? / ...(exp)", "Division by something that holds exp"),
    Starter("piecewise()", "A definition by cases"),
    Starter("?a = ?b", "Any equation"),
]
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
    deadline = monotonic() + 2 * service.patience
    for example in _candidates(service.engine):
        if (offer := example.offer(service))["total"]:
            found.append(offer)
        if len(found) == _EXAMPLES_SHOWN or monotonic() > deadline:
            break
    return {"name": service.name, "total": total, "examples": found}


def examples_about(text: str) -> list[Starter]:
    """The examples that plain words, such as "michaelis" or "Hill function", describe best."""
    if not re.fullmatch(r"(?:[^\W\d_]|[\s'’–-])+", text):
        return []
    typed = re.findall(r"\w{4,}", text.casefold())  # Shorter words are variables, or mean little.

    def fit(example: Starter) -> int:
        words = re.findall(r"\w+", example.about.casefold())
        return sum(len(start) for start in typed if any(word.startswith(start) for word in words))

    best = max(map(fit, _EXAMPLES))
    return [example for example in _EXAMPLES if best and fit(example) == best]


def _candidates(engine: Engine) -> Iterator[Starter]:
    yield from _EXAMPLES
    for symbol, _ in engine.vocabulary().uses.most_common(_EXAMPLES_SHOWN):
        yield Starter(popcorn.dumps(Application(exactly(symbol))), f"Any use of {symbol.name}")
    yield Starter("?", "Every formula")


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

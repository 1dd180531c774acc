"""The rules of one run, read and put in order."""

import os
from collections.abc import Iterable, Iterator, Sequence

from omsearch.errors import OmsearchError, ReadError
from omsearch.objects import OMObject
from omsearch.patterns.conditions.ontology import OntologySpec, as_ontology
from omsearch.rules.files import read_rules
from omsearch.rules.functions import Knowledge
from omsearch.rules.named_rule import NamedRule
from omsearch.rules.specificity import Specificity
from omsearch.rules.strata import stratify


class Rulebook:
    """The rules of some files and packs, in their order."""

    def __init__(self, names: Iterable[str | os.PathLike[str]], ontology: OntologySpec) -> None:
        self.knowledge = Knowledge(as_ontology(ontology))
        by_id: dict[str, NamedRule] = {}
        for name in dict.fromkeys(names):
            for rule in read_rules(name, self.knowledge):
                if (first := by_id.setdefault(rule.id, rule)) is not rule:
                    reason = f"the id {rule.id} is already that of a rule in {first.origin}"
                    raise ReadError(reason, rule.origin)
        if not by_id:
            raise OmsearchError("give a pack or a file of rules")
        self.rules = list(by_id.values())
        self.strata = stratify(self.rules, self.knowledge)
        self.specificity = Specificity(self.rules)
        self.detail = max(each.search.detail for rule in self.rules for each in rule.variants)

    def warnings(self) -> Iterator[str]:
        for rule, other in self.specificity.hidden_rules():
            yield f"{rule.origin}: rule {rule.id} is hidden by {other.id}, which finds the same"

    def asking(self, functions: Sequence[OMObject]) -> list[NamedRule]:
        """The rules whose conditions or messages use one of these functions."""
        return [
            rule
            for rule in self.rules
            if any(each.symbols().intersection(functions) for each in rule.variants)
        ]

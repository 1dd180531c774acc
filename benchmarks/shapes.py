"""Grouping all of BioModels by shape, against parsing it."""

from benchmarks.measuring import OMSEARCH, Outcome, Target, Workspace, agree

LAWS = ("--where", 'kind(formula) = "kineticLaw"')


def shapes(workspace: Workspace) -> Outcome:
    index = ("--index", workspace.index)

    def measured(what: str, at_most: float | None, *words: object) -> tuple[Target, str]:
        return workspace.against_parsing(what, at_most, *OMSEARCH, "shapes", *words)

    first, _ = measured("The 20 commonest shapes, on the index", 1, "--limit", 20, *index)
    laws, _ = measured("The same, of kinetic laws", 1, "--limit", 20, *LAWS, *index)
    every, stored = measured("Every shape, on the index", 1, *index)
    unindexed, scanned = measured("Every shape, with no index", None, workspace.files)
    agree("shapes on the index", stored, scanned)
    return Outcome([first, laws, every, unindexed])

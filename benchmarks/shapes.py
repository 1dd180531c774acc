"""Grouping all of BioModels by shape, against parsing it."""

from functools import partial

from benchmarks.measuring import OMSEARCH, Outcome, Target, Workspace, agree, best_of, run

LAWS = ("--where", 'kind(formula) = "kineticLaw"')


def shapes(workspace: Workspace) -> Outcome:
    parsing, index = workspace.bare_parse, ("--index", workspace.index)

    def measured(what: str, at_most: float | None, *words: object) -> tuple[Target, str]:
        timed = best_of(3, partial(run, *OMSEARCH, "shapes", *words))
        detail = f"{timed.seconds:.3g} s, {parsing:.3g} s"
        ratio = timed.seconds / parsing
        return Target(f"{what} / bare parse", ratio, at_most, detail=detail), timed.result

    first, _ = measured("The 20 commonest shapes, on the index", 1, "--limit", 20, *index)
    laws, _ = measured("The same, of kinetic laws", 1, "--limit", 20, *LAWS, *index)
    every, stored = measured("Every shape, on the index", 1, *index)
    unindexed, scanned = measured("Every shape, with no index", None, workspace.files)
    agree("shapes on the index", stored, scanned)
    return Outcome([first, laws, every, unindexed])

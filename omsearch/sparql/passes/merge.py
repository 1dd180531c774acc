"""Merge rows that differ only in variables that no later step uses. Preserves the result.

Each closure in `..+(..+(..+(x)))` would otherwise multiply the rows by the formula's depth.
"""

from omsearch.sparql.algebra import Distinct, Group, Triple, Var, bound_by, variables
from omsearch.sparql.derived_terms import CLOSURES


def merge_rows(steps: Group, selected: Var) -> Group:
    closures = [
        at for at, s in enumerate(steps) if isinstance(s, Triple) and s.predicate in CLOSURES
    ]
    done: Group = ()
    for at, step in enumerate(steps):
        done += (step,)
        if at in closures[1:]:
            needed = bound_by(done) & (variables(steps[at + 1 :]) | {selected})
            if needed and needed != bound_by(done):
                done = (Distinct(tuple(sorted(needed, key=lambda v: v.name)), done),)
    return done

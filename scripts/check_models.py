"""Compare omsearch with libSBML and libcellml on whole folders of models.

    python -m scripts.check_models declarations FOLDER…
    python -m scripts.check_models rewriting FOLDER… [--rules N] [--largest BYTES] [--seed N]

`declarations` compares what each formula's names mean. `rewriting` tries generated rules on each
valid model, in memory. The exit status is 1 if a declaration differs or a rewrite gives an error.
"""

import sys
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path
from random import Random

from omsearch.errors import ReadError
from omsearch.limits import allow_deep_recursion
from tests.rewriting.trials import trials
from tests.validators import cellml_disagreements, sbml_disagreements


def check_declarations(path, args):
    compare = cellml_disagreements if path.suffix == ".cellml" else sbml_disagreements
    count, differences = compare(path)
    for ours, theirs in differences:
        print(f"{path}: {ours} is not {theirs}")
    return {"models": count > 0, "declarations": count, "failures": len(differences)}


def check_rewriting(path, args):
    totals = Counter()
    for trial in trials(path, Random(f"{args.seed} {path.name}"), args.rules):
        is_untold = bool(trial.new_unit_warnings) and not trial.was_warned_of_units
        totals["refused" if trial.refusal else "written"] += 1
        totals["failures"] += bool(trial.new_errors)
        totals["with new unit warnings"] += bool(trial.new_unit_warnings)
        totals["of which the preview did not tell"] += is_untold
        totals["warned of by the preview alone"] += (
            trial.was_warned_of_units and not trial.new_unit_warnings
        )
        if trial.new_errors or is_untold or args.verbose:
            print(f"{path}: {trial}", flush=True)
    return {"models": bool(totals), **totals}


def main():
    parser = ArgumentParser(usage=__doc__)
    checks = {"declarations": check_declarations, "rewriting": check_rewriting}
    parser.add_argument("check", choices=checks)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--rules", type=int, default=5, help="for each model")
    parser.add_argument("--largest", type=int, default=sys.maxsize, help="skip larger files")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--verbose", action="store_true", help="print every trial")
    args = parser.parse_args()
    allow_deep_recursion()
    totals = Counter()
    for path in sorted(path for folder in args.folders for path in folder.rglob("*.*")):
        if path.suffix in (".xml", ".cellml") and path.stat().st_size <= args.largest:
            try:
                totals.update(checks[args.check](path, args))
            except ReadError:
                totals["unreadable files"] += 1
    for name, total in totals.items():
        print(f"{total:9,} {name}")
    return int(totals["failures"] > 0)


if __name__ == "__main__":
    sys.exit(main())

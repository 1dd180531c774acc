"""Run all benchmarks or some, and print their tables as Markdown."""

import argparse
import compileall
import tempfile
import time
from pathlib import Path
from pkgutil import resolve_name

import omsearch
from benchmarks.measuring import Workspace, table

# Each is imported only when it runs, because some need large packages.
BENCHMARKS = {
    "counts": "benchmarks.queries:counts",
    "rivals": "benchmarks.queries:rivals",
    "algebra": "benchmarks.algebra:algebra",
    "conditions": "benchmarks.conditions:conditions",
    "shapes": "benchmarks.shapes:shapes",
    "kinetics": "benchmarks.kinetics:kinetics",
    "written": "benchmarks.written:reading",
    "commands": "benchmarks.processes:commands",
    "scale": "benchmarks.scale:scale",
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("corpora", type=Path, help="has data/biomodels.tar.xz, cases/biomodels.tsv")
    parser.add_argument("names", nargs="*", help=f"of {', '.join(BENCHMARKS)}; by default, all")
    parser.add_argument("--copies", type=int, default=40, help="of BioModels, for scale")
    parser.add_argument("--plot", type=Path, help="write the plot of rivals to this image file")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {min(unknown)}: choose from {', '.join(BENCHMARKS)}")

    # As pip does for every package. A checkout may have been told to write no bytecode.
    compileall.compile_dir(Path(omsearch.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        workspace = Workspace(arguments.corpora, Path(scratch), arguments.copies, arguments.plot)
        for name in arguments.names or BENCHMARKS:
            start = time.perf_counter()
            targets, *tables = resolve_name(BENCHMARKS[name])(workspace)
            heading = f"## {name} ({time.perf_counter() - start:.0f} s)"
            ratios = table(["Ratio", "Target", "Measured", "Detail"], [t.row() for t in targets])
            print(heading, ratios, *filter(None, tables), sep="\n\n", end="\n\n", flush=True)


if __name__ == "__main__":
    main()

"""Check that the formulas of some SBML models keep their values on a round trip through SymPy.

Run it from the top of the repository: python -m scripts.check_sympy FOLDER
"""

import sys
from collections import Counter

from omsearch.formats.files import read_paths
from tests.sympy_bridge.values import compare


def main() -> int:
    verdicts = Counter[str]()
    for document in read_paths(sys.argv[1:]):
        for formula in document.formulas:
            verdicts[verdict := compare(formula.object)] += 1
            if verdict != "same":
                print(f"{formula.source}:{formula.line}: {verdict}")
    print(", ".join(f"{count:,} {verdict}" for verdict, count in verdicts.most_common()))
    return 1 if verdicts["different"] else 0


if __name__ == "__main__":
    sys.exit(main())

"""One line for each pattern, with a dot for each way to count its hits."""

from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.queries import Times

_SERIES = {
    "Count": ("index", "o"),
    "XPath": ("XPath", "^"),
    "MatchPy": ("MatchPy", "v"),
    "Raw query": ("raw query", "D"),
}


def plot(times: Times, path: Path) -> None:
    figure = Figure(figsize=(9, 1 + 0.27 * len(times)), layout="constrained")
    axes = figure.subplots()
    for method, (label, marker) in _SERIES.items():
        points = [(row[method] * 1000, n) for n, row in enumerate(times.values()) if method in row]
        axes.scatter(*zip(*points, strict=True), label=label, marker=marker, s=22, zorder=2)
    labels = [pattern if len(pattern) < 44 else pattern[:42] + "…" for pattern in times]
    axes.set_yticks(range(len(times)), labels, family="monospace", size=8, parse_math=False)
    axes.invert_yaxis()
    axes.set(xscale="log", xlabel="milliseconds to count the hits in BioModels")
    axes.grid(color="0.9")
    figure.legend(loc="outside upper right", ncols=len(_SERIES), frameon=False)
    figure.savefig(path, dpi=110)

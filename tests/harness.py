"""How pytest runs this suite: in several processes, with cached bytecode, and a short report."""

import gc
import os
from collections import Counter

import pytest

_COSTLY_FIXTURES = {"oxigraph", "virtuoso", "biomodels_documents"}


def pytest_configure(config):
    """Many tests start omsearch, and without bytecode each start compiles all of it again."""
    if os.environ.get("PYTHONDONTWRITEBYTECODE") and hasattr(config, "cache"):
        del os.environ["PYTHONDONTWRITEBYTECODE"]
        os.environ.setdefault("PYTHONPYCACHEPREFIX", str(config.cache.mkdir("bytecode")))


@pytest.hookimpl(tryfirst=True)  # Before xdist reads the marks.
def pytest_collection_modifyitems(items):
    """Tests that share a fixture run in one process, so that the fixture is made only once."""
    for item in items:
        scopes = {each[-1].scope for each in item._fixtureinfo.name2fixturedefs.values()}
        server = item.callspec.params.get("server") if hasattr(item, "callspec") else None
        if costly := _COSTLY_FIXTURES.intersection([*item.fixturenames, server]):
            item.add_marker(pytest.mark.xdist_group(min(costly)))
        elif "module" in scopes:
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


def pytest_terminal_summary(terminalreporter):
    """One line for each reason to skip, rather than one for each test."""
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped)
    for reason, tests in reasons.most_common():
        terminalreporter.write_line(f"{tests} skipped: {reason}", yellow=True)


def pytest_collection_finish():
    """By default, the garbage collector walks every test and every loaded corpus far too often."""
    gc.freeze()
    gc.set_threshold(500_000, 20, 20)

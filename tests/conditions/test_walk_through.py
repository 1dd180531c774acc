"""The page on Boltzmann gates needs public models, so tests/test_docs.py cannot run it."""

from importlib.util import find_spec

from tests.test_docs import BLOCK, ROOT, console_faults, shell

__all__ = ["shell"]


def test_the_page_shows_what_its_examples_give(data, shell, capsys):
    shell(f"cp -r '{data / 'cellml'}' cellml")
    page = (ROOT / "docs/tables-boltzmann.md").read_text(encoding="utf-8")
    *commands, table, printed, plot = [text for _, _, text in BLOCK.findall(page)]
    assert not [fault for block in commands for fault in console_faults(block, shell)]

    names = {}
    exec(table, names)
    assert capsys.readouterr().out.split() == printed.split()
    gates = names["gates"].set_index(["gate", "h"])["k"].to_dict()
    assert gates["transient_outward_current_r_gate", 20] == -6  # exp((20 - V) / 6)
    assert gates["transient_outward_current_s_gate", -20] == 5  # exp((V + 20) / 5)
    if find_spec("matplotlib"):
        exec(plot, names)
        assert (
            sum(len(dots.get_offsets().compressed()) for dots in names["axes"].collections) == 110
        )

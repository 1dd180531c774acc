"""A real Chromium, and a server with formulas of every kind that the page must show."""

import pytest
from playwright.sync_api import expect, sync_playwright

from omsearch.corpus.default import formulary_folder
from tests.serving import LONG_SUM, find_chromium, serving
from tests.tools import need
from tests.web.pages import MARKUP

FORMULAS = [
    *[f"$k * $wave({n})" for n in range(25)],
    "$wave($x + 1) = $x",
    "$V * $S / ($K + $S) - 7.0 * $loss",
    f"[\"{MARKUP}\", $'{MARKUP}']",
    "$step = piecewise(piece(1, $t > 0), otherwise(0))",
    f"{LONG_SUM} + $last",
    f"$ratio = $top / (1 + sin({LONG_SUM}))",
    f"[{', '.join([LONG_SUM] * 8)}, $lowest]",
]
GRAPH = """
@prefix m: <http://numerateweb.org/vocab/math#> .
<https://example.org/safe> a m:Literal ; m:value "linked" .
<javascript:alert(3)> a m:Literal ; m:value "linked" .
"""
DICTIONARY = """<CD xmlns="http://www.openmath.org/OpenMathCD"><CDName>mine</CDName>
<CDDefinition><Name>zigzag</Name><Description>Goes &lt;img src=x&gt; up.</Description>
<FMP><OMOBJ><OMS cd="mine" name="zigzag"/></OMOBJ></FMP></CDDefinition></CD>"""

MATH = '<math xmlns="http://www.w3.org/1998/Math/MathML">'
MODEL = f"""<sbml xmlns="http://www.sbml.org/sbml/level2" level="2" version="1"><model>
<listOfFunctionDefinitions><functionDefinition id="f">{MATH}<lambda><bvar><ci>s1</ci></bvar>
<apply><times/><cn>41</cn><ci>s1</ci></apply></lambda></math></functionDefinition>
</listOfFunctionDefinitions>
<listOfParameters><parameter id="s1" name="&lt;b>Dose" value="2.5" units="mole"/></listOfParameters>
<listOfReactions><reaction id="r"><kineticLaw>{MATH}<apply><ci>f</ci><ci>s1</ci></apply></math>
</kineticLaw></reaction></listOfReactions></model></sbml>"""


@pytest.fixture(scope="module")
def browser():
    chromium = need(find_chromium(), "needs Chromium on PATH, or in OMSEARCH_TEST_CHROMIUM")
    expect.set_options(timeout=15_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    (folder / "<img src=x>.pop").write_text("\n".join(FORMULAS))
    (folder / "model.xml").write_text(MODEL)
    (folder / "notes.tex").write_text(r"$\cosh \upsilon$")
    (folder / "graph.ttl").write_text(GRAPH)
    (folder / "mine.ocd").write_text(DICTIONARY)
    with serving(folder, formulary_folder() / "trigonometry.ocd") as server:
        yield server.url


@pytest.fixture
def page(browser, url):
    """The page must raise no error, open no alert, keep to its policy and ask no other server."""
    faults = []
    with browser.new_context(permissions=["clipboard-read", "clipboard-write"]) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda asked: asked.url.startswith(url) or faults.append(asked.url))
        page.goto(url)
        yield page
    assert faults == []

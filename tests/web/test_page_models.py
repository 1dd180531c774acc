"""Algebra, conditions, names, tables and shapes on the page."""

import re

from playwright.sync_api import expect

from tests.web.pages import expect_total, find


def test_more_hits_up_to_algebra_are_a_click_away_and_a_call_can_be_expanded(page):
    find(page, "41 * ?x", "1 hit")
    page.get_by_role("link", name="1 more up to algebra").click()
    expect_total(page, "2 hits")
    match = page.locator(".hit > .formula .match").last
    expect(match).not_to_contain_text("41")
    page.get_by_role("button", name="Expand calls").click()
    expect(match).to_contain_text(re.compile("41.*Dose"))
    page.get_by_role("button", name="SPARQL").click()
    expect(page.get_by_role("alert")).to_contain_text("algebra")


def test_a_variable_has_its_name_and_tells_its_declaration_unless_it_is_bound(page):
    find(page, "$s1", "2 hits")
    definition, law = page.locator(".hit > .formula").all()
    tip = page.locator("#tip")
    law.get_by_text("<b>Dose").hover()
    expect(tip).to_have_text("parameter s1 = 2.5 mole")
    definition.locator(".match").last.hover()
    expect(tip).to_be_empty()
    law.focus()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    expect(tip).to_contain_text("2.5 mole")


def test_narrowing_by_kind_writes_a_condition_which_can_be_edited(page):
    find(page, "$s1", "2 hits")
    page.get_by_role("link", name="kineticLaw, 1 hit").click()
    expect_total(page, "1 hit")
    condition = page.get_by_role("textbox", name="Condition")
    expect(condition).to_have_value('kind(formula) = "kineticLaw"')
    condition.fill("oops")
    expect(condition).to_have_attribute("aria-invalid", "true")
    condition.fill("")
    condition.press_sequentially("4 / 2 > 1")
    expect_total(page, "2 hits")
    page.reload()
    expect(condition).to_have_value("4 / 2 > 1")


def test_narrowing_by_file(page):
    find(page, ".|($s1, $loss)", "3 hits")
    page.get_by_role("link", name="model.xml, 2 hits").click()
    expect_total(page, "2 hits")


def test_a_comparison_in_a_pattern_is_offered_as_a_condition(page):
    find(page, "$wave(?n) and ?n > 22", "No hits")
    page.get_by_role("link", name="where ?n > 22").click()
    expect_total(page, "2 hits")


def test_the_download_has_every_match(page):
    find(page, "$k * $wave(?n)", "25 hits")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    header, *rows = download.value.path().read_text().splitlines()
    assert header == "source,line,label,?n"
    assert [row.rpartition(",")[2] for row in rows] == [str(n) for n in range(25)]


def test_latex_is_recognised_and_shown_as_written(page):
    find(page, r"\cosh \upsilon", "1 hit")
    expect(page.locator("#read-as")).to_contain_text("cosh(")
    expect(page.locator(".hit summary")).to_have_text(r"\cosh \upsilon")


def test_shapes_are_counted_and_lead_to_their_hits(page):
    find(page, "$wave(is_number)", "25 hits")
    page.get_by_role("link", name="Group by shape").click()
    expect_total(page, "25 shapes")
    find(page, ".|($s1, $loss)", "1 shape")
    expect(page.locator(".hit")).to_contain_text("in 2 files")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert download.value.path().read_text().startswith("count,files,pattern")
    find(page, "$V * $S / ?", "1 shape")
    page.locator(".finder a", has_text="?K").click()
    expect(page.locator("#total strong")).to_contain_text("hit")
    expect(page.locator("#hits")).to_contain_text("$loss")


def test_the_start_page_leads_to_the_shapes_of_all_formulas(page):
    page.get_by_role("link", name="which shapes").click()
    expect(page.locator("#total strong")).to_contain_text("shapes")
    expect(page.locator(".hit")).to_have_count(20)

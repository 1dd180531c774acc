"""The page, in a real Chromium."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

import omsearch
from tests.serving import RUNAWAY
from tests.web.pages import MARKUP, box, expect_total, find


def test_type_refine_reload_and_go_back(page):
    page.keyboard.type("$wave(?a)")
    expect_total(page, "26 hits")
    expect(page.locator(".hit math .match")).to_have_count(20)

    page.get_by_role("link", name="? + ?, 1 hit").click()
    expect_total(page, "1 hit")
    expect(box(page)).to_have_value("$wave(? + ?)")

    page.reload()
    expect_total(page, "1 hit")
    expect(box(page)).to_have_value("$wave(? + ?)")

    page.go_back()
    expect_total(page, "26 hits")
    page.go_back()
    expect(page.locator("#welcome")).to_be_visible()
    page.go_forward()
    expect(box(page)).to_have_value("$wave(?a)")


def test_an_example_leads_to_its_hits(page):
    example = page.get_by_role("link", name="One name is one thing")
    promised = example.locator(".count").inner_text()
    example.click()
    expect_total(page, promised)


def test_paging(page):
    find(page, "$wave(?)", "26 hits")
    page.get_by_role("link", name="Next").click()
    expect(page.locator(".hit")).to_have_count(6)
    page.reload()
    expect(page.locator("#paging")).to_contain_text("21–26 of 26")
    page.get_by_role("link", name="Previous").click()
    expect(page.locator(".hit")).to_have_count(20)


def test_each_name_has_its_own_colour(page):
    find(page, "?v * ?s / (?k + ?s)", "1 hit")
    named = page.locator(".hit .match .named")
    v, s, k, s_again = named.evaluate_all("all => all.map(part => getComputedStyle(part).color)")
    assert s == s_again
    assert len({v, s, k}) == 3


def test_an_error_is_marked_in_place(page):
    box(page).fill('"😀😀" + oops + 1')
    expect(page.get_by_role("alert")).to_contain_text("unknown name oops")
    assert page.locator("#underlay mark").text_content() == "oops"
    expect(box(page)).to_have_attribute("aria-invalid", "true")
    find(page, "$loss", "1 hit")
    expect(page.locator("#error")).to_be_empty()


def test_plain_mathematics_is_offered_a_repair(page):
    box(page).fill("V * S / (K + S)")
    page.get_by_role("link", name="?V * ?S / (?K + ?S)").click()
    expect_total(page, "1 hit")


def test_flags_are_advised_and_kept_in_the_url(page):
    find(page, "$loss * 7", "No hits")
    page.get_by_role("link", name=re.compile("Any order.*by value")).click()
    expect_total(page, "1 hit")
    page.reload()
    expect_total(page, "1 hit")
    page.get_by_label("Any order").uncheck()
    expect_total(page, "No hits")
    expect(page.get_by_label("Numbers by value")).to_be_checked()


def test_what_only_an_exact_search_finds_is_offered(page):
    page.get_by_label("Up to algebra").check()
    find(page, "minus", "No hits")
    page.get_by_role("link", name=re.compile("Try without")).click()
    expect(page.get_by_label("Up to algebra")).not_to_be_checked()
    expect(page.locator("#hits li").first).to_be_visible()


def test_markup_stays_text(page):
    find(page, f'["{MARKUP}", ?a]', "1 hit")
    expect(page.locator("#guidance")).to_contain_text("<script>")
    expect(page.locator(".hit > .formula")).to_contain_text("<script>")
    expect(page.locator(".source")).to_contain_text("<img src=x>.pop")
    box(page).fill("1 <img src=x onerror=alert(1)>")
    expect(page.get_by_role("alert")).not_to_be_empty()
    expect(page.locator("main img, main script")).to_have_count(0)


def test_only_web_addresses_are_links(page):
    find(page, '"linked"', "2 hits")
    expect(page.locator("#hits")).to_contain_text("javascript:alert(3)")
    expect(page.locator("#hits a")).to_have_attribute("href", "https://example.org/safe")


def test_completion(page):
    page.keyboard.type("...(zig")
    expect(page.get_by_role("option")).to_contain_text("Goes <img src=x> up.")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.keyboard.type(")")
    expect(box(page)).to_have_value("...(mine:zigzag)")
    expect_total(page, "1 hit")

    box(page).fill("is_numb")
    page.keyboard.press("Tab")
    expect(box(page)).to_have_value("is_number")
    for text in ["$zig", "?zig", '"a zig']:
        box(page).fill(text)
        expect(page.get_by_role("listbox")).to_be_hidden()


def test_a_part_finds_its_like(page):
    find(page, "$loss", "1 hit")
    page.locator(".hit .formula mo", has_text="+").click()
    expect(box(page)).to_have_value("?K + ?S")


def test_a_part_can_be_chosen_with_keys(page):
    find(page, "$loss", "1 hit")
    page.locator(".hit > .formula").focus()
    for key in ["ArrowRight", "ArrowRight", "Enter"]:
        page.keyboard.press(key)
    expect(box(page)).to_have_value("?V * ?S / (?K + ?S)")


def test_copying(page):
    formula = "$wave($x + 1) = $x"
    find(page, formula, "1 hit")
    formats = {"OpenMath": "xml", "POPCORN": "", "MathML": "", "Presentation": "", "LaTeX": ""}
    for name, format in formats.items():
        page.get_by_role("button", name=f"Copy as {name}").click()
        expect(page.locator("#notice")).to_have_text(f"Copied as {name}")
        copied = page.evaluate("navigator.clipboard.readText()")
        assert copied == omsearch.dumps(formula, format or name)


def test_the_query_and_the_xml(page):
    find(page, "$wave(?)", "26 hits")
    listings = {"SPARQL": omsearch.to_sparql("$wave(?)"), "XML": omsearch.dumps("$wave(?)", "xml")}
    for name, text in listings.items():
        page.get_by_role("button", name=name).click()
        expect(page.get_by_role("dialog").locator("pre")).to_have_text(text)
        page.keyboard.press("Escape")


def test_opening_a_pattern_file(page, tmp_path):
    def open_file(text):
        (tmp_path / "pattern.om").write_text(text)
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Open file").click()
        chooser.value.set_files(tmp_path / "pattern.om")

    open_file(omsearch.dumps("$wave(?a + 1)", "xml"))
    expect_total(page, "1 hit")
    expect(box(page)).to_have_value("$wave(?a + 1)")
    open_file("<OMOBJ><OMA>")
    expect(page.get_by_role("alert")).to_contain_text("pattern.om")


def test_the_cheat_sheet_fits_one_screen_and_its_patterns_parse(page):
    page.get_by_role("button", name="Cheat sheet").click()
    assert page.get_by_role("dialog").evaluate("sheet => sheet.scrollHeight <= sheet.clientHeight")
    for text in page.locator(".sheet section:not(:first-child) dt").all_inner_texts():
        assert "SELECT" in omsearch.to_sparql(re.sub(r"\b[AB]\b", "1", text))


@pytest.mark.timeout(60)
def test_typing_on_overtakes_a_runaway(page):
    with page.expect_request(re.compile("hits")):
        box(page).fill(RUNAWAY)
    find(page, "$step", "1 hit")
    expect(page.locator(".hit mtd").first).to_have_css("text-align", "left")


def test_on_a_phone_the_page_fits_and_a_match_is_in_view(page, url):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(f"{url}?q={quote('plus(??, $last)')}")
    page.get_by_text("Narrow it down").click()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.goto(f"{url}?q=$last")
    expect(page.locator(".hit .match")).to_be_in_viewport()


def test_a_long_formula_is_broken_into_lines_that_fit_any_window(page):
    find(page, "$top / ?a", "1 hit")
    for width in (1280, 420):
        page.set_viewport_size({"width": width, "height": 1200})
        for name in ("top", "sin"):
            part = page.locator(".hit > .formula mi", has_text=name)
            expect(part).to_be_in_viewport(ratio=0.99)
        frame = page.locator(".hit > .formula")
        assert frame.evaluate("frame => frame.scrollWidth <= frame.clientWidth")
        label = page.locator(".bindings code").bounding_box()
        assert label["height"] < label["width"]
    frame.locator("mn", has_text="99").click()
    expect(box(page)).to_have_value("$x99")


def test_a_formula_of_many_lines_scrolls_to_its_match(page):
    find(page, "$lowest", "1 hit")
    expect(page.locator(".hit .match")).to_be_in_viewport(ratio=0.99)


def test_the_keyboard_reaches_the_first_hit_and_the_suggestions_soon(page):
    find(page, "?k * $wave(?a)", "25 hits")
    expect(page.locator(".suggestions a").first).to_be_visible()
    for _ in range(12):
        page.keyboard.press("Tab")
    expect(page.locator(".hit > .formula").first).to_be_focused()
    for key in [*["Shift+Tab"] * 3, "Enter", "Tab"]:
        page.keyboard.press(key)
    expect(page.locator(".suggestions a").first).to_be_focused()


def test_a_word_leads_to_its_example(page):
    box(page).fill("michaelis")
    page.locator("#repairs").get_by_role("link", name="Michaelis–Menten").click()
    expect(box(page)).to_have_value("?V * ?S / (?K + ?S)")
    expect(page.get_by_label("Up to algebra")).to_be_checked()

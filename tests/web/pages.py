"""Ways to use the page in a test."""

from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)></math><script>alert(2)</script>"


def box(page):
    return page.get_by_role("combobox", name="Pattern")


def expect_total(page, total):
    expect(page.locator("#total strong")).to_have_text(total)


def find(page, pattern, total):
    box(page).fill(pattern)
    expect_total(page, total)

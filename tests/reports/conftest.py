"""A headless Chromium, for the pages."""

import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not found:
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=found, args=["--disable-background-networking"])


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page. The test fails if it has a script error, breaks its own policy or asks for anything."""
    context = browser.new_context(viewport={"width": 1400, "height": 800}, offline=True)
    context.set_default_timeout(120_000)
    faults, file = [], tmp_path / "page.html"
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("console", lambda message: faults.append(message.text))
    context.on("request", lambda request: request.url == file.as_uri() or faults.append(request.url))

    def show(html):
        file.write_text(html, encoding="utf-8")
        page = context.new_page()
        page.goto(file.as_uri())
        return page

    yield show
    context.close()
    assert faults == []

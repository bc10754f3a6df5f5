"""Starting the installed browsers with no network, and reading a page in them."""

import os
import shutil
import subprocess

import pytest

PROGRAMS = {
    "chromium": ("chromium", "chromium-browser", "google-chrome"),
    "firefox": ("firefox-esr", "firefox"),
}
OFFLINE_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
OFFLINE_FIREFOX = {"network.dns.disabled": True, "network.trr.mode": 5, "network.proxy.type": 0}


def launch(playwright, name):
    path = next(filter(None, map(shutil.which, PROGRAMS[name])), None)
    if path is None:
        pytest.skip(f"the report's tests need {name} on PATH (Debian: apt-get install {PROGRAMS[name][0]})")
    if name == "chromium":
        return playwright.chromium.launch(executable_path=path, args=OFFLINE_CHROMIUM)
    # This channel drives a stock Firefox. With that variable, it refuses any connection beyond this machine.
    local = os.environ | {"MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1"}
    return playwright.firefox.launch(
        channel="moz-firefox",
        executable_path=path,
        firefox_user_prefs=OFFLINE_FIREFOX,
        env=local,
    )


def settle(page):
    """Long lists are written in parts."""
    page.wait_for_selector("body:not([aria-busy])")


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def rows(page, selector):
    settle(page)
    return page.locator(selector).evaluate_all(
        "rows => rows.map((row) => [...row.querySelectorAll('td')].map((cell) => cell.textContent.trim()))"
    )


def pages_printed(page):
    """The words on each page."""
    if not shutil.which("pdftotext"):
        pytest.skip("reading a printout needs pdftotext on PATH (Debian: apt-get install poppler-utils)")
    pdf = page.pdf(landscape=True)
    text = subprocess.run(["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True)
    return [" ".join(each.split()) for each in text.stdout.decode().split("\f")[:-1]]


def tap(page, x, y):
    """A stock Firefox cannot be given a touch screen, so there the chart is sent a finger's events."""
    if page.context.browser.browser_type.name == "chromium":
        page.touchscreen.tap(x, y)
        return
    for event in ("pointerdown", "pointerup"):
        page.dispatch_event("#chart", event, {"pointerType": "touch", "clientX": x, "clientY": y})

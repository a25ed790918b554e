"""Rendered pages in headless Chromium: typesetting, live figures, and their agreement with Pop."""
import json
import os
import shutil

import numpy as np
import pytest
from drawings import Drawing
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

ENRICHMENT = "param k = 4\nx' = x (1 - x/k) - x y/(1 + x)\ny' = 2 x y/(1 + x) - y\n"
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--window-size=1000,900"]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    # Chromium will not start as root with its sandbox.
    sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
    for flag in [*FLAGS, *sandbox, f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        driver.get("about:blank")
        yield driver


@pytest.fixture
def show(pop, browser):
    """Opens notes as a page. Whatever the test then does, the console stays silent and nothing is fetched."""
    def opened(notes):
        if isinstance(notes, str):
            (pop.folder / "notes.md").write_text(notes, encoding="utf-8")
            notes = "notes.md"
        run = pop.run("render", notes, "-o", "page.html")
        assert run.returncode == 0, run.stderr
        browser.get((pop.folder / "page.html").as_uri())
        return browser.find_elements(By.CSS_SELECTOR, ".live")

    for kind in ("browser", "performance"):
        browser.get_log(kind)
    yield opened
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = {event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"}
    assert {url for url in requests if not url.startswith("data:")} == {(pop.folder / "page.html").as_uri()}


def panel_of(live):
    return Drawing(live.find_element(By.CSS_SELECTOR, "svg").get_attribute("outerHTML")).panel


def click(browser, live, x, y):
    svg = live.find_element(By.CSS_SELECTOR, "svg")
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", svg)
    ActionChains(browser).move_to_element_with_offset(svg, x, y).click().perform()


def journey(live):
    """The start and the last time that the page reports."""
    first, last = live.find_element(By.CSS_SELECTOR, ".status").text.split(" → ")
    return [float(value) for value in first[1:first.index(")")].split(",")], float(last.split("= ")[1])


@pytest.mark.parametrize("name", ["lesson.md", "lecon.md"])
def test_the_lesson_is_typeset_and_fits_a_phone(pop, browser, show, name):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                            {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False})
    figures = show(pop.root / "examples" / "lesson" / name)
    counts = browser.execute_script("return ['.math', '.math .katex', '.katex-error'].map("
                                    "(selector) => document.querySelectorAll(selector).length)")
    widths = browser.execute_script("return document.fonts.ready.then(() => [document.documentElement.scrollWidth, "
                                    "[...document.fonts].filter((font) => font.status === 'loaded').length])")
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert counts[0] == counts[1] > 100 and counts[2] == 0
    assert widths[0] <= 360 and widths[1] >= 2
    assert len(figures) == 3 and all(live.is_displayed() for live in figures)


def test_a_slider_and_a_click_give_the_orbit_that_pop_gives(pop, browser, show):
    live = show(pop.root / "examples" / "lesson" / "lesson.md")[2]
    assert "Numerical" in live.text
    assert np.allclose(panel_of(live).markers("equilibrium unstable"), [[1, 1.5]], atol=1e-3)
    live.find_element(By.TAG_NAME, "input").send_keys(Keys.PAGE_DOWN * 2)
    k = float(live.find_element(By.TAG_NAME, "output").text)
    assert k < 3 and np.allclose(panel_of(live).markers("equilibrium stable"), [[1, 2 - 2 / k]], atol=1e-3)

    click(browser, live, 60, -60)
    (x, y), end = journey(live)
    series = pop.result(f"{ENRICHMENT}simulate to {end} step 0.002 with k = {k}, x(0) = {x}, y(0) = {y}")["series"]
    expected = np.array([series["x"], series["y"]]).T
    _, orbit = panel_of(live).lines("orbit")
    assert np.allclose(orbit[[0, -1]], expected[[0, -1]], atol=2e-3)
    assert max(np.linalg.norm(expected - point, axis=1).min() for point in orbit[::5]) < 5e-3
    x, y = panel_of(live).lines("nullcline")[0].T
    assert np.allclose(y, (1 - x / k) * (1 + x), atol=1e-3)


def test_the_keyboard_starts_and_clears_orbits(browser, show):
    (live,) = show("```pop interactive\nparam r = 3.2\nx(t+1) = r x (1 - x)\ninit x = 0.1\nplot cobweb\n```\n")
    ActionChains(browser).send_keys(Keys.TAB, Keys.LEFT * 3, Keys.ENTER).perform()
    (start,), _ = journey(live)
    web = panel_of(live).lines("cobweb")[1]
    assert 0.3 < start < 0.45 and np.allclose(web[1], [start, 3.2 * start * (1 - start)], atol=1e-4)
    ActionChains(browser).send_keys(Keys.ESCAPE).perform()
    assert len(panel_of(live).lines("cobweb")) == 1


def test_generated_code_computes_what_pop_does(pop, show):
    model = ("param window = 2, K = 3 window\nlet pulse = if mod(t, 4) < 1 and not t > 9 then 2 else -0.1\n"
             "Math' = Math (1 - Math/K) + pulse - min(Math, 1)^1.5 tanh(Math) + ln(1 + abs(sin(t)))/e\n"
             "init Math = window/4\n")
    (live,) = show(f"```pop\n{model}plot time to 12 using interactive = window\n```\n")
    live.find_element(By.TAG_NAME, "input").send_keys(Keys.END)
    expected = pop.result(model + "simulate to 12 step 0.001 with window = 5")
    panel = panel_of(live)
    t, values = panel.points("series").T
    assert np.allclose(values, np.interp(t, expected["t"], expected["series"]["Math"]), atol=5e-3)
    assert values.max() < panel.y[1]


def test_without_scripts_and_in_print_the_still_figure_shows(browser, show):
    notes = f"```pop interactive\n{ENRICHMENT}plot phase\n```\n"
    for command, on, off in [("Emulation.setScriptExecutionDisabled", {"value": True}, {"value": False}),
                             ("Emulation.setEmulatedMedia", {"media": "print"}, {"media": ""})]:
        browser.execute_cdp_cmd(command, on)
        (live,) = show(notes)
        shown = live.is_displayed(), browser.find_element(By.CSS_SELECTOR, ".still").is_displayed()
        browser.execute_cdp_cmd(command, off)
        assert shown == (False, True)

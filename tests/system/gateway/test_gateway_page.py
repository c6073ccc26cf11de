"""The page in headless Chromium."""

import re
import signal

import pytest
from gateway_rig import LABEL, running_plant

from harness.browser import Browser
from harness.programs import wait_for

MOTOR = '[data-group="motor_de"]'
ENVELOPE = '[data-panel="Envelope spectrum"]'
OUTER_RACE_HZ = 3.585 * 1797 / 60


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    with running_plant(
        tmp_path_factory.mktemp("plant"), "trends = { save_interval = 1; };"
    ) as plant:
        yield plant


@pytest.fixture(scope="module")
def browser():
    with Browser() as browser:
        yield browser


@pytest.fixture
def page(plant, browser):
    browser.resize(1280, 900)
    browser.open(plant[1].address + "#/")
    browser.wait_for_text(MOTOR, "Alarm")
    yield browser
    assert browser.errors == []
    assert browser.evaluate("document.querySelectorAll('main img').length") == 0


def until(probe, what):
    return wait_for(probe, what, 60)


def figure(page, selector, unit):
    found = re.search(rf"([-\d.]+) {unit}", page.text(f"{selector} .readout"))
    return found and float(found[1])


def axis(page, selector):
    labels = f"document.querySelectorAll('{selector} .dygraph-axis-label-x')"
    return page.evaluate(f"[...{labels}].map((label) => Number(label.textContent))")


def press(page, selector):
    """Unlike a click at a place, this does not miss when a banner moves the page."""
    until(lambda: page.ask(selector, "tagName"), selector)
    page.ask(selector, "click()")


def test_the_overview_names_the_trouble_and_its_values_move(page):
    page.wait_for_text(MOTOR, "Outer race damaged")
    page.wait_for_text("h1", "2 of 3 measurements need attention")
    page.wait_for_text('[data-group="silent"]', "No data")
    page.wait_for_text('[data-group="sine"] .lead', "11.0mm/s")
    assert page.text('[data-group="silent"] .lead .digits') == "–"
    assert page.ask(".card", "dataset.group") == "motor_de" and "Simulated" in page.text(MOTOR)
    assert page.text(f"{MOTOR} h2") == LABEL

    seen = set()
    until(lambda: seen.add(page.text(f"{MOTOR} .fact .digits")) or len(seen) > 2, "new values")


def test_a_channel_shows_the_faults_line_and_can_be_zoomed(page):
    press(page, MOTOR)
    page.wait_for_text(".verdict", "Outer race damaged")
    assert LABEL in page.text("h1")
    peak_hz = until(lambda: figure(page, ENVELOPE, "Hz"), "the spectrum")
    assert peak_hz == pytest.approx(OUTER_RACE_HZ, rel=0.015)
    assert max(axis(page, ENVELOPE)) > 1500
    page.wait_for_text('[data-panel="Waveform"] .readout', "Peak")

    surface = f"{ENVELOPE} .surface"
    page.drag(page.place(surface, 0.13), page.place(surface, 0.18))
    zoomed = axis(page, ENVELOPE)
    assert 120 < min(zoomed) < 2 * OUTER_RACE_HZ < max(zoomed) < 320
    assert figure(page, ENVELOPE, "Hz") == pytest.approx(2 * OUTER_RACE_HZ, rel=0.015)
    page.click(surface, 0.9)
    assert "Cursor" in page.text(f"{ENVELOPE} .readout")
    assert 2 * OUTER_RACE_HZ + 10 < figure(page, ENVELOPE, "Hz") < 320

    press(page, f"{ENVELOPE} .tools > button")
    press(page, f'{ENVELOPE} [aria-label="Show all"]')
    assert max(axis(page, ENVELOPE)) > 1500
    assert page.ask(f"{ENVELOPE} .tools > button", "ariaPressed") == "true"


def test_a_finger_zooms_too(page):
    page.resize(800, 1100)
    press(page, MOTOR)
    until(lambda: figure(page, ENVELOPE, "Hz"), "the spectrum")
    page.swipe(*(page.place(f"{ENVELOPE} .surface", across) for across in (0.1, 0.3)))
    until(lambda: max(axis(page, ENVELOPE)) < 600, "the zoom")


def test_a_point_has_its_trend_and_its_histogram(plant, page):
    press(page, MOTOR)
    page.wait_for_text('[data-panel="Trend"] h2', f"Trend of {LABEL}")
    page.open(plant[1].address + "#/group/sine")
    press(page, '[data-point="rms_raw"]')
    page.wait_for_text('[data-panel="Statistics"] .extremes', "0.707 g")
    page.wait_for_text('[data-panel="Statistics"] table', "100.0 %")
    page.wait_for_text('[data-panel="Trend"] .readout', "of each 10 s")
    page.click('[data-panel="Trend"] .surface', 0.98)
    assert figure(page, '[data-panel="Trend"]', "g") == 0.707
    export = page.ask('[data-panel="Trend"] a', "getAttribute('href')")
    assert ",0.70" in plant[1].text(f"/{export}")


def test_the_history_has_the_alarm_and_its_capture(plant, page):
    press(page, 'nav [href="#/alarms"]')
    page.wait_for_text('[data-alarm="wear"]', "not acknowledged")
    assert page.text('[data-alarm="wear"] strong') == LABEL
    link = until(lambda: page.ask("[data-event] .downloads a", "getAttribute('href')"), "a capture")
    assert plant[1].request(f"/{link}").body.startswith(b"RIFF")


def test_no_view_is_wider_than_a_phone(plant, page):
    page.resize(360, 740)
    for view, part in [("", ".card"), ("group/motor_de", "canvas"), ("alarms", "[data-event]")]:
        page.open(f"{plant[1].address}#/{view}")
        until(lambda: page.ask(part, "tagName"), part)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_it_goes_stale_when_vibmond_is_killed_and_recovers(plant, page):
    press(page, MOTOR)
    page.wait_for_text(f"{ENVELOPE} .readout", "Hz")
    plant[0].kill()
    page.wait_for_text("#outage", "vibmond has stopped")
    assert page.text("h1 .badge") == page.text(f"{ENVELOPE} .message") == "Stale"
    assert page.ask(".reading:not(.old, .absent)", "innerText") is None
    assert page.ask(".ok", "outerHTML") is None and "damaged" not in page.text("main")

    plant[0].start()
    page.wait_for_text("h1 .badge", "Alarm")
    until(lambda: not page.text("#outage") + page.text(f"{ENVELOPE} .message"), "live charts")


def test_it_goes_stale_when_the_gateway_hangs_or_ends_and_recovers(plant, page):
    gateway = plant[1]
    gateway.process.send_signal(signal.SIGSTOP)
    page.wait_for_text("#outage", "does not answer")
    assert page.text("h1") == "The condition is unknown"
    gateway.kill()
    page.wait_for_text("#outage", "cannot be reached")
    gateway.start()
    page.wait_for_text(MOTOR, "Alarm")

"""Both flows of the page in a real browser, through the real command."""

import os
from pathlib import Path

import pytest

import zbms_codec
import zbms_fixtures
from tests.cli.web.conftest import opened

FIXTURES = Path(zbms_fixtures.__file__).parent
RESTRICTION = (
    "3576042D745F1B8D2037233B542C9D6E84249B3539080821EC32DA48C8404B8634AA5A67B3798CDABA8B90"
)
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def expect(browser):
    from playwright.sync_api import expect

    expect.set_options(timeout=90_000)
    return expect


def width_shown(page):
    low, high = map(float, page.get_attribute("#chart", "data-range").split())
    return high - low


def after_redraw(page, expect, action):
    before = page.get_attribute("#chart", "data-range")
    action()
    expect(page.locator("#chart")).not_to_have_attribute("data-range", before)


def test_from_a_dump_to_the_bits_of_its_evidence_and_the_report(page, expect, demo, tmp_path):
    dump = demo.folder / "dumps" / "3501_2026-03-12.jru"
    with opened(dump, env={**os.environ, "TMPDIR": str(tmp_path)}) as (process, address):
        page.goto(address)
        expect(page.locator("#fleet-trips h2")).to_have_text("Trips (2)")
        page.get_by_label("Search").fill("1101 linking error")
        page.get_by_label("Kind").first.select_option("emergency brake")
        expect(page.locator("#fleet-incidents h2")).to_have_text("Incidents (1)")
        page.locator("#fleet-incidents a").press("Enter")

        expect(page.locator("#incident-list .why")).to_contain_text("452/151")
        expect(page.locator("#record h2")).to_have_text("06:04:16.30 EMERGENCY BRAKE COMMAND STATE")
        expect(page.locator("#readout")).to_contain_text("Speed 58 km/h")
        expect(page.locator("#record [data-field=DRIVER_ID]")).to_contain_text("withheld")
        page.locator("#incident-list .evidence", has_text="early").first.click()
        expect(page.locator("#record h2")).to_contain_text("BALISE GROUP ERROR")
        page.locator("#record [data-field=NID_ERRORBG]").focus()
        assert "".join(page.locator("#record mark").all_inner_texts()) == f"{151:014b}"

        chart, before = page.locator("#chart-box"), width_shown(page)
        after_redraw(page, expect, lambda: chart.press("+"))
        assert width_shown(page) == pytest.approx(before / 2)
        chart.press("ArrowRight")
        expect(page.locator("#record h2")).not_to_contain_text("BALISE GROUP ERROR")
        box = chart.bounding_box()
        y = box["y"] + 100
        page.mouse.move(box["x"] + 200, y)
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] - 20, y, steps=3)
        after_redraw(page, expect, page.mouse.up)
        assert width_shown(page) < before / 2
        after_redraw(page, expect, lambda: page.get_by_label("Against").select_option("distance"))

        record, width = page.inner_text("#record h2"), width_shown(page)
        page.reload()
        expect(page.locator("#record h2")).to_have_text(record)
        expect(page.get_by_label("Against")).to_have_value("distance")
        assert width_shown(page) == pytest.approx(width, abs=0.02)
        page.mouse.click(box["x"] + 100, y)
        expect(page.locator("#record h2")).not_to_have_text(record)
        expect(page.locator("#rows [aria-current=true]")).to_be_in_viewport()
        assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")

        with page.expect_download() as saved:
            page.get_by_role("button", name="Report on this view").click()
        assert "452/151" in Path(saved.value.path()).read_text(encoding="utf-8")
        expect(page.locator("#error")).to_be_hidden()
        if os.name != "nt":
            assert list(tmp_path.glob("zbms-*"))
            process.terminate()
            assert process.wait() == 0 and not list(tmp_path.glob("zbms-*"))


def test_a_telegram_is_changed_and_a_site_is_checked(page, expect):
    with opened() as (_process, address):
        page.goto(address)
        expect(page.locator("#to-fleet")).to_be_hidden()
        page.locator("#pasted").fill(f"name;hex\n{MARKUP};{RESTRICTION}")
        page.locator("#pasted").press("Control+Enter")
        expect(page.locator("#message .top")).to_contain_text(MARKUP)
        expect(page.locator("#shaped")).to_have_text(RESTRICTION)
        speed = page.get_by_label("V_TSR", exact=True)
        speed.fill("62 km/h")
        speed.press("Enter")
        expect(page.locator("[data-field=V_TSR] .error")).to_contain_text("5 km/h")
        speed.fill("60 km/h")
        speed.press("Enter")
        expect(page.locator("#shaped")).not_to_have_text(RESTRICTION)
        packet = zbms_codec.decode(page.inner_text("#shaped")).packets[0]
        assert (packet.raw("V_TSR"), packet.value("L_TSR")) == (12, 200)

        page.get_by_role("link", name="Site check").click()
        page.locator("#site-form").get_by_label("Profile").select_option("zbms")
        station = FIXTURES / "station"
        files = [station / "design.yaml", *(station / "faulty").glob("*.csv")]
        page.locator("#site-files").set_input_files(files)
        expect(page.locator("#site-results")).to_contain_text("Comparison")
        expect(page.locator("#site-roles").get_by_label("site.csv")).to_have_value("site list")
        protocol = page.frame_locator("#protocol")
        expect(protocol.locator("svg").first).to_be_attached()
        expect(protocol.locator("body")).to_contain_text("452/151")
        expect(page.locator("#error")).to_be_hidden()

"""The console's live pages say only what is so, and keep the user's place."""

import time

from diameter import UAR, vectors_in
from digest_calls import Registrar
from harness import IMSI, imsi, wait_for
from osmocom import OPC, K
from sim_files import many, upload

POINTS = "return Chart.getChart(document.querySelector('canvas')).data.datasets[0].data"


def test_the_charts_have_a_gap_for_the_time_on_another_page(page, lab):
    page.sign_in()
    wait_for(lambda: any(point["y"] == 0 for point in page.run(POINTS)))
    page.press("Clients")
    lab.admin.vectors(count=200)
    time.sleep(6.5)
    page.press("Overview")
    page.sees("Kernel")
    wait_for(lambda: [point["y"] for point in page.run(POINTS)][-2:] == [None, 0])
    assert {point["y"] for point in page.run(POINTS)} == {None, 0}


def test_the_overview_shows_that_logins_are_failing_on_any_interface(page, lab, phone):
    page.sign_in().sees("Kernel")
    assert "failing" not in page.text
    registrar, peer = Registrar.of(lab), lab.diameter()
    # A call to a phone that is off, or its deregistration, is no failed login.
    peer.lir().expect((5003,)), peer.cx(UAR, User_Authorization_Type=1).expect((5003,))
    assert registrar.outcome(phone.answer(registrar.challenge(), password=b"x")) != "ok"
    page.sees("Logins are failing", "1 on Digest")
    lab.admin.edit(apns=[]).expect(200)
    peer.ulr().expect((5420,)), peer.cx(UAR, User_Name=imsi(9)).expect((5001,))
    lab.connect("wrong").ask().expect(401), lab.gsup().cause_for(0x08, imsi(9))
    page.sees("1 on S6a", "1 on Cx", "1 on REST", "1 on GSUP")


def test_a_frozen_server_is_not_shown_as_ready(page, lab):
    page.sign_in().sees("Ready")
    with lab.frozen():
        page.sees("No answer", "does not answer")
        assert "Ready" not in page.text and page.run(POINTS)[-1]["y"] is None
    page.sees("Ready")


def test_more_unknown_imsis_and_events_can_be_reached(page, lab):
    for number in range(100, 112):
        lab.admin.ask(imsi(number))
    lab.admin.edit(name="First").expect(200)
    for _ in range(110):
        lab.admin.vectors()
    page.sign_in().sees("There are more")
    page.press("Show more")
    page.sees(imsi(100))
    page.go(f"subscribers/{IMSI}")
    page.sees("Last SQN", "There are more")
    page.press("Show more")
    page.sees("Edited: identities")


def test_a_refresh_keeps_the_scroll_position_and_the_focus(page, lab):
    for _ in range(60):
        lab.admin.vectors()
    page.sign_in().go(f"subscribers/{IMSI}")
    timeline = page.find("//ol[li]")
    page.run("arguments[0].scrollTop = 500", timeline)
    page.run("arguments[0].focus({preventScroll: true})", page.find("//button[.='Edit profile']"))
    lab.admin.edit(apns=[{"name": "elsewhere"}]).expect(200)
    page.sees("elsewhere", "Edited")
    assert page.run("return arguments[0].scrollTop", timeline) >= 500
    assert page.driver.switch_to.active_element.text == "Edit profile"


def test_a_search_finds_what_a_person_means(page, lab):
    fields = {"name": "Émile", "msisdn": "4915112345678", "k": K, "opc": OPC}
    lab.admin.create([fields | {"imsi": imsi(9)}])
    page.sign_in().go("subscribers")
    for text in ["+49 151 1234 5678", "tel:+4915112345678", f"{imsi(9)}@ims.mnc001", "émile"]:
        page.find("//input").clear()
        page.find("//input").send_keys("nobody")
        page.sees("Nobody matches")
        page.find("//input").clear()
        page.find("//input").send_keys(text)
        page.sees("Émile")
        wait_for(lambda: IMSI not in page.text)


def test_the_list_keeps_its_page_and_starts_at_the_top(page, lab):
    upload(lab.admin, many(60)).expect(200)
    page.sign_in().go("subscribers")
    page.find("//tbody")
    page.press("Next")
    page.sees("26 to 50")
    wait_for(lambda: page.run("return scrollY") == 0)
    page.driver.refresh()
    page.sees("26 to 50")


def test_names_and_numbers_do_not_break_on_a_tablet(page, lab):
    lab.admin.edit(name="Wolfeschlegelstein", msisdn="4915112345678", iccid="8" * 19).expect(200)
    page.sign_in().resize(768, 900)
    lines_of = """const range = new Range();
        range.selectNodeContents(arguments[0]);
        return new Set([...range.getClientRects()].map((each) => each.top)).size;"""
    for path in ("subscribers", f"subscribers/{IMSI}"):
        page.go(path)
        page.sees("Last SQN" if "/" in path else "Add subscriber")
        for text in ("Wolfeschlegelstein", "4915112345678", IMSI):
            assert page.run(lines_of, page.find(f"//*[text()='{text}']")) == 1, text
        assert page.run("return document.documentElement.scrollWidth") <= 768


def test_rules_and_the_timeline_of_all(page, lab):
    page.sign_in().press("Rules")
    page.press("Add rule")
    page.fill({"Interface": "s6a", "Procedure": "MAR\n"})
    page.sees("must be one of: AIR")
    page.fill({"Procedure": "AIR\n"})
    page.sees("interface s6a, procedure AIR", "1 rule: this server misbehaves on purpose")
    rand = vectors_in(lab.diameter().air())[0]["rand"]
    page.find("//td[5][.='1']")
    page.press("Timeline")
    page.sees("Rule 1 acts on this request: bad_mac", rand, IMSI, "misbehaves")
    page.press("1 rule")
    page.press("Remove")
    page.sees("No rules")
    wait_for(lambda: "misbehaves" not in page.text)

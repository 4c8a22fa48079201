from harness import IMSI, imsi, wait_for
from osmocom import OP, K
from selenium.webdriver import ActionChains, Keys
from sim_files import A, KA, OA, many, upload
from test_openapi import OPERATIONS

PAGES = {
    "": "Connected peers",
    "subscribers": IMSI,
    f"subscribers/{IMSI}": "Last SQN",
    "timeline": "Pause",
    "rules": "Add rule",
    "import": "Drop a file",
    "clients": "Add client",
    "api": "/v1/vectors",
}


def test_signing_in_and_out(page, lab):
    page.fill({"Admin token": "wrong\n"})
    page.sees("unknown or revoked")
    page.fill({"Admin token": lab.client("mme").token + "\n"})
    page.sees("needs admin")
    page.fill({"Admin token": lab.client("ops", "admin").token + "\n"})
    page.sees("Kernel")
    lab.admin("DELETE", "/v1/clients/ops").expect(204)
    page.sign_in().press("Sign out")
    page.sees("Sign in")
    assert page.run("return sessionStorage.length") == 0


def test_the_overview_is_live_and_an_unknown_sim_can_be_added(page, lab, card):
    page.sign_in().sees("No peer is connected", "No unknown SIM")
    mme = lab.diameter()
    mme.air(imsi(9)), mme.air(count=20)
    page.sees("diameter:mme.localdomain", imsi(9))
    points = "return Chart.getChart(document.querySelector('canvas')).data.datasets[0].data"
    wait_for(lambda: any(point["y"] for point in page.run(points)))
    page.press("Add")
    page.fill({"K": K[:-1], "or OP": OP + "\n"})
    page.sees("k must be 32 hex digits")
    page.fill({"K": K + "\n"})
    page.sees("Refused: there is no such subscriber", "Added", "Last SQN")
    assert card.seq(lab.admin.vectors(imsi(9))[0]) == 1
    page.sees("Got 1 umts vector")
    assert K not in page.driver.page_source
    assert page.run("return document.querySelector('input')") is None


def test_searching_and_paging(page, lab):
    upload(lab.admin, many(60)).expect(200)
    page.sign_in().press("Subscribers")
    for press, shown in [("Next", "26 to 50"), ("Next", "51 to 63"), ("Previous", "26 to 50")]:
        page.find("//tbody")
        page.press(press)
        page.sees(shown)
    page.find("//input").send_keys("srsran")
    page.press("001010123456780")
    page.press("← Subscribers")
    page.find("//input").send_keys("?")
    page.sees("Nobody matches")


def test_deleting_the_last_row_of_a_page_goes_back_a_page(page, lab):
    upload(lab.admin, many(23)).expect(200)
    page.sign_in().press("Subscribers")
    page.find("//tbody")
    page.press("Next")
    page.press("001010123456780")
    page.press("Delete")
    page.press("Delete")
    page.sees(IMSI, "Add subscriber")


def test_editing_disabling_and_deleting(page, lab):
    lab.diameter().ulr()
    page.sign_in().go(f"subscribers/{IMSI}")
    page.sees("mme.localdomain")
    page.press("Edit")
    lab.admin.vectors(), lab.admin.edit(amf="9001")
    page.fill({"Name": "Alice", "MSISDN": "15550100\n"})
    page.sees("Alice", "tel:+15550100", "Edited: identities")
    assert (lab.admin.show()["sqn"], lab.admin.show()["amf"]) == (32, "9001")

    page.press("Edit profile")
    page.press("Remove")
    page.fill({"Up, Mbit/s": "1.5", "Static IPv4": "10.0.0.7"})
    page.press("Add a server")
    page.fill({"Server": "sip:sms", "When": '[[{"method": "MESSAGE"}]]\n'})
    page.sees("10.0.0.7", "sip:sms")
    saved = lab.admin.show()
    assert [each["name"] for each in saved["apns"]] == ["ims"] and saved["ambr"][
        "uplink"
    ] == 1_500_000
    assert saved["ifc"][0]["when"] == [[{"method": "MESSAGE"}]]

    page.press("Disable")
    page.sees("Disabled", "Nowhere")
    page.press("Delete")
    page.press("Delete")
    page.sees("Add subscriber")
    assert lab.admin.ask().status == 404


def test_a_dropped_file_has_a_dry_run_first(page, lab, tmp_path):
    page.sign_in().go("subscribers")
    page.sees(IMSI)
    page.drop("cards.csv", f"IMSI,Ki,OPc,PIN1\n{int(A)},{KA},{OA},1\n")
    page.sees("cards.csv", "Nothing was imported", "leading zeros")
    page.find("//input[@name='pad_imsi']").click()
    page.sees("dry run", "Ki as k", "PIN1")
    assert lab.admin.ask(A).status == 404
    page.press("Import 1 subscriber")
    page.sees("Imported 1 subscriber")
    assert lab.admin.vectors(A) and KA not in page.driver.page_source
    (tmp_path / "more.csv").write_bytes(many(3))
    page.driver.find_element("xpath", "//input[@type='file']").send_keys(str(tmp_path / "more.csv"))
    page.sees("Import 3 subscribers")


def test_a_token_is_shown_once_and_revoked(page, lab):
    page.sign_in().press("Clients")
    page.press("Add client")
    page.fill({"Name": "mme-1", "IMSI prefixes": "00101, 999\n"})
    token = page.control("Token").get_attribute("value")
    assert lab.connect(token).vectors()
    page.press("Done")
    page.sees("00101…, 999…")
    page.press("Revoke")
    page.press("Revoke")
    page.sees("No clients yet")
    assert lab.connect(token).ask().status == 401


def test_the_reference_has_every_operation(page):
    page.sign_in().press("API")
    page.sees(*(operation["summary"] for _, _, operation in OPERATIONS))
    page.find("//summary[contains(., 'Create or replace')]").click()
    page.sees("apns[].qci", "Turned into OPc")


def test_users_text_stays_text_and_nothing_comes_from_outside(page, lab):
    markup = "<img src=x onerror=document.title='hacked'>"
    lab.admin.edit(name=markup, ifc=[{"server": f"sip:{markup}"}]).expect(200)
    page.sign_in()
    for path in ("subscribers", f"subscribers/{IMSI}", "import"):
        page.go(path)
        if path == "import":
            page.sees("Drop a file")
            page.drop(markup, f"imsi,k,opc,{markup}\n{A},{KA},{OA},1")
        page.sees(markup)
        assert page.run("return document.querySelector('main img')") is None
    fetched = page.run("return performance.getEntriesByType('resource').map(e => e.name)")
    assert all(each.startswith(lab.url) for each in fetched)
    policy = lab.connect()("GET", "/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy


def test_by_keyboard(page):
    page.sign_in().go("subscribers")
    page.sees(IMSI)
    keys = ActionChains(page.driver)
    for _ in range(10):
        if page.driver.switch_to.active_element.text != IMSI:
            keys.send_keys(Keys.TAB).perform()
    keys.send_keys(Keys.ENTER).perform()
    page.sees("Last SQN")
    keys.send_keys(Keys.TAB, Keys.ENTER).perform()
    page.sees(f"Edit {IMSI}")
    keys.send_keys(Keys.ESCAPE).perform()
    wait_for(lambda: page.driver.switch_to.active_element.text == "Edit")


def test_every_page_fits_a_phone_in_either_theme(page, lab):
    lab.admin.edit(name="n" * 255).expect(200)
    page.sign_in().resize(360, 700)
    background = "return getComputedStyle(document.body).backgroundColor"
    before = page.run(background)
    page.press("Light or dark")
    assert page.run(background) != before
    for path, words in PAGES.items():
        page.go(path)
        page.sees(words)
        assert page.run("return document.documentElement.scrollWidth") <= 360, path


def test_a_server_that_is_gone_is_named(page, lab):
    page.sign_in().sees("Kernel")
    lab.stop()
    page.sees("The server does not answer")
    page.press("Clients")
    page.sees("Try again")

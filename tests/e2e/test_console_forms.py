"""The console's dialogs take what people type, and undo nobody's change."""

import pytest
from harness import IMSI, wait_for
from osmocom import OPC, Card, K
from selenium.webdriver import ActionChains


@pytest.fixture
def subscriber(page):
    page.sign_in().go(f"subscribers/{IMSI}")
    page.sees("Last SQN")
    return page


def test_a_dialog_keeps_what_another_editor_has_changed(subscriber, lab):
    subscriber.press("Edit profile")
    lab.admin.edit(apns=[{"name": "added"}]).expect(200)
    subscriber.fill({"Up, Mbit/s": "2\n"})
    subscriber.sees("Saved")
    saved = lab.admin.show()
    assert (saved["ambr"]["uplink"], saved["apns"][0]["name"]) == (2_000_000, "added")


def test_a_dialog_refuses_to_overwrite_what_another_editor_has_changed(subscriber, lab):
    subscriber.press("Edit")
    lab.admin.edit(name="Theirs").expect(200)
    subscriber.fill({"Name": "Mine\n"})
    subscriber.sees("Somebody else has changed name")
    assert lab.admin.show()["name"] == "Theirs"


def test_a_dialog_does_not_overwrite_keys_that_may_have_changed(subscriber, lab):
    subscriber.press("Edit")
    lab.admin.edit(name="Theirs", k=OPC, opc=K).expect(200)
    subscriber.fill({"OPc": OPC + "\n"})
    subscriber.sees("perhaps the keys")
    assert Card(OPC, K).accepts(lab.admin.vectors()[0])


def test_an_error_is_in_view_and_in_the_words_of_the_form(subscriber):
    def is_in_view(element):
        top = subscriber.run("return arguments[0].getBoundingClientRect().top", element)
        return 0 <= top < 500

    subscriber.resize(1280, 500)
    subscriber.press("Edit profile")
    subscriber.fill({"Up, Mbit/s": "99999999\n"})
    subscriber.sees("Up, Mbit/s must be above 0, and at most 4,294,967 Mbit/s")
    subscriber.fill({"Up, Mbit/s": "1"})
    subscriber.driver.find_elements("name", "ipv4")[1].send_keys("10.0.0\n")
    assert is_in_view(subscriber.find("//*[contains(text(), 'APN 2: Static IPv4')]"))
    assert is_in_view(subscriber.driver.switch_to.active_element)


def test_numbers_and_keys_may_be_typed_as_people_write_them(subscriber, lab):
    subscriber.press("Edit")
    with_colons = bytes.fromhex(K).hex(":")
    subscriber.fill({"MSISDN": "+49 151 1234 5678 ", "K": f"0x{OPC} ", "OPc": with_colons + "\n"})
    subscriber.sees("Saved")
    assert lab.admin.show()["msisdn"] == "+4915112345678"
    assert Card(OPC, K).accepts(lab.admin.vectors()[0])


def test_an_sqn_is_lowered_only_on_purpose(subscriber, lab):
    lab.admin.vectors()
    subscriber.press("Edit")
    subscriber.find("//summary").click()
    subscriber.find("//input[@name='sqn']").send_keys("0\n")
    subscriber.sees("tick “Allow an SQN below”")
    assert "?force" not in subscriber.text and lab.admin.show()["sqn"] == 32
    subscriber.find("//input[@name='force']").send_keys(" ")
    subscriber.press("Save")
    wait_for(lambda: lab.admin.show()["sqn"] == 0)


def test_a_double_click_disables_once(subscriber, lab):
    button = subscriber.find("//button[.='Disable']")
    ActionChains(subscriber.driver).click(button).pause(0.15).click().perform()
    subscriber.find("//button[.='Enable']")
    assert lab.admin.show()["enabled"] is False and lab.log.count("edited subscriber") == 1


def test_a_space_in_a_prefix_is_not_taken_for_a_comma(page, lab):
    page.sign_in().press("Clients")
    page.press("Add client")
    page.fill({"Name": "mme", "IMSI prefixes": "00101 00102\n"})
    page.sees("one prefix?")
    page.fill({"IMSI prefixes": "001 02\n"})
    page.control("Token")
    assert lab.admin("GET", "/v1/clients").json["clients"][0]["imsi_prefixes"] == ["00102"]


def test_revoking_a_limited_peer_bars_it(page, lab):
    lab.client("diameter:mme", imsi_prefixes=["999"])
    page.sign_in().press("Clients")
    page.press("Revoke")
    page.sees("comes back at once")
    page.press("Revoke")
    page.sees("Barred diameter:mme")
    assert lab.admin("GET", "/v1/clients").json["clients"][0]["role"] == "barred"


def test_a_profile_is_added_given_to_selected_rows_and_edited(page, lab):
    page.sign_in().press("Profiles")
    page.press("Add profile")
    page.fill({"Name": "gold", "Up, Mbit/s": "2\n"})
    page.sees("Added gold")
    page.press("Subscribers"), page.press("Select all")
    page.find(f"//input[@aria-label='Select {IMSI}']").click()
    page.press("Set profile")
    page.fill({"Profile": "gold"}), page.press("Save")
    page.sees("Changed")
    others = lab.admin.imsis("profile=gold")
    assert (
        lab.admin.imsis() == [IMSI, *others]
        and lab.admin.show(others[0])["ambr"]["uplink"] == 2_000_000
    )

    page.find(f"//input[@aria-label='Select {others[0]}']").click()
    page.press("Delete"), page.sees("Delete 1 subscriber?"), page.press("Delete")
    wait_for(lambda: others[0] not in lab.admin.imsis())


def test_who_is_attached_is_filtered_and_detached(page, lab):
    lab.diameter().ulr()
    page.sign_in().press("Subscribers")
    page.find("//input[@name='registered']").click()
    wait_for(lambda: page.text.count("00101") == 1)
    page.press(IMSI), page.press("Detach")
    wait_for(lambda: lab.registrations() == {})


def test_a_softphone_is_added(page, lab):
    page.sign_in().press("Subscribers")
    page.press("Add subscriber")
    page.fill({"IMSI": "001019999", "Password": "secret\n"})
    page.sees("It has no card")
    assert lab.admin.show("001019999")["has_password"]


def test_a_viewer_is_offered_only_what_it_may_do(page, lab):
    page.fill({"Admin token": lab.client("student", "viewer", imsi_prefixes=[IMSI]).token + "\n"})
    page.press(IMSI), page.sees("Last SQN")
    assert not any(word in page.text for word in ("Edit", "Delete", "Import", "Clients"))

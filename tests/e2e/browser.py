"""Drives the console in Chromium, as a person would: by what is written on the page."""

import os
import shutil

from harness import wait_for
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By


def start_chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync disable-dev-shm-usage"
    for flag in flags.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Console:
    def __init__(self, driver, server):
        self.driver, self.server = driver, server
        self.resize(1280, 900)
        driver.get(server.url)

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def find(self, path):
        """Waits for a visible element at this XPath. If a dialog is open, it looks only there."""

        def shown():
            scope = "//dialog" if self.driver.find_elements(By.TAG_NAME, "dialog") else ""
            try:
                return next(
                    (
                        e
                        for e in self.driver.find_elements(By.XPATH, scope + path)
                        if e.is_displayed()
                    ),
                    None,
                )
            except StaleElementReferenceException:
                return None

        return wait_for(shown, 10)

    def press(self, label):
        self.find(f"//*[self::button or self::a or self::summary][.='{label}']").click()

    def control(self, label):
        return self.find(f"//label[span='{label}']/*[2]")

    def fill(self, values):
        for label, text in values.items():
            control = self.control(label)
            if control.tag_name == "input":
                control.clear()
            control.send_keys(text)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    @property
    def text(self):
        return self.run("return document.body.innerText")

    def sees(self, *words):
        try:
            wait_for(lambda: all(each in self.text for each in words), 10)
        except AssertionError:
            raise AssertionError(f"{words} are not all in: {self.text}") from None

    def sign_in(self):
        self.fill({"Admin token": self.server.token + "\n"})
        self.sees("Overview")
        return self

    def go(self, path):
        self.driver.get(f"{self.server.url}/#/{path}")

    def drop(self, name, text):
        script = """const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([arguments[1]], arguments[0]));
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));"""
        self.run(script, name, text)

    def faults(self):
        """Returns the browser's script and security policy errors, but not refused requests."""
        return [
            each["message"]
            for each in self.driver.get_log("browser")
            if each["source"] != "network"
        ]

# SPDX-License-Identifier: GPL-2.0-only
"""Runs lp55edit in a scratch directory, and uses its page in headless Chromium."""

import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

TOP = Path(__file__).resolve().parents[2]
EXAMPLES = TOP / "userspace/examples"
BIN = Path(os.environ.get("LP55_BIN", TOP / "build/bin"))
PATIENCE_SECONDS = 60


def eventually(probe, wanted=None):
    """Polls until probe() equals `wanted`, or by default until it is true, and returns it."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            last = probe()
            if last if wanted is None else last == wanted:
                return last
        except (WebDriverException, FileNotFoundError) as error:
            last = error
        if time.monotonic() > deadline:
            raise AssertionError(f"expected {wanted or 'a true value'!r}, but got {last!r}")
        time.sleep(0.03)


class Editor:
    """An lp55edit that can reach no real chip. It can be started more than once."""

    def __init__(self):
        self.root = Path(tempfile.mkdtemp(prefix="lp55edit-"))
        self.directory = self.root / "work"
        self.directory.mkdir()
        self.process = None
        self.url = None

    def start(self, *arguments, fake=None, browser=None):
        """With `fake`, a list of lp55fake's options, it has a simulated chip."""
        command = [BIN / "lp55edit", *arguments] + ([] if browser else ["--no-browser"])
        if fake is not None:
            command = [BIN / "lp55fake", *fake, "--", *command]
        environment = dict(os.environ, XDG_STATE_HOME=str(self.root / "state"),
                           LP55_SYSFS=str(self.root), LP55_NO_HARDWARE="1", BROWSER=str(browser))
        with open(self.root / "errors", "w") as errors:
            self.process = subprocess.Popen(command, cwd=self.directory, env=environment,
                                            stdout=subprocess.PIPE, stderr=errors, text=True)
        self.url = self.process.stdout.readline().strip()
        assert self.url.startswith("http://127.0.0.1:"), (self.root / "errors").read_text()
        return self.url

    def stop(self):
        self.process.terminate()
        return self.wait()

    def wait(self):
        self.process.communicate(timeout=PATIENCE_SECONDS)
        return self.process.returncode

    def close(self):
        if self.process and self.process.returncode is None:
            self.stop()
        shutil.rmtree(self.root)


def installed(program):
    path = shutil.which(program)
    assert path, f"{program} is not installed; run: scripts/packages browser"
    return path


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = installed("chromium")
        for flag in ("--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                     "--disable-background-networking", "--disable-component-update",
                     "--disable-sync", "--disable-dev-shm-usage", "--no-proxy-server",
                     "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        self.driver = webdriver.Chrome(service=Service(installed("chromedriver")), options=options)
        self.driver.set_script_timeout(PATIENCE_SECONDS)
        self.emulate()

    def emulate(self, width=1280, height=900, scheme="light", motion="reduce", scale=1):
        """With reduced motion the page starts paused, which makes it predictable."""
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [
            {"name": "prefers-color-scheme", "value": scheme},
            {"name": "prefers-reduced-motion", "value": motion}]})

    def open(self, url, ready="#problems .problem"):
        self.driver.get("about:blank")
        self.driver.get(url)
        self.find(ready)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return eventually(lambda: [each for each in self.all(selector) if each.is_displayed()])[0]

    def texts(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".map((each) => each.textContent)", selector)

    def shows(self, selector, text):
        """Waits until the text of what the selector matches contains `text`."""
        try:
            eventually(lambda: text in "\n".join(self.texts(selector)))
        except AssertionError:
            raise AssertionError(f"{selector} has {self.texts(selector)}, not {text!r}") from None

    def click(self, selector):
        eventually(lambda: self.find(selector).click() or True)

    def choose(self, label):
        """Presses a button of the open dialog, and waits until the dialog has gone."""
        dialog = self.find("dialog")
        dialog.find_element(By.XPATH, f".//button[text()='{label}']").click()
        eventually(lambda: dialog not in self.all("dialog"))

    def press(self, *keys, holding=()):
        actions = ActionChains(self.driver)
        for modifier in holding:
            actions.key_down(modifier)
        actions.send_keys(*keys)
        for modifier in holding:
            actions.key_up(modifier)
        actions.perform()

    def fill(self, selector, text):
        self.click(selector)
        self.press("a", holding=[Keys.CONTROL])
        self.press(text, Keys.TAB)

    def point_at(self, selector, across, actions=None):
        """Moves the mouse to a fraction of an element's width."""
        element = self.find(selector)
        return (actions or ActionChains(self.driver, duration=0)).move_to_element_with_offset(
            element, round((across - 0.5) * element.rect["width"]), 0)

    def scrub_to(self, seconds):
        self.run("const slider = document.getElementById('position');"
                 "slider.value = arguments[0]; slider.dispatchEvent(new Event('input'))",
                 round(seconds * 2048))

    def source(self):
        return self.run("return document.querySelector('.CodeMirror').CodeMirror.getValue()")

    def append_to_source(self, text):
        self.click(".CodeMirror")
        self.press(Keys.END, holding=[Keys.CONTROL])
        self.press(text)

    def script_errors(self):
        """Uncaught exceptions and violations of the content security policy since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["source"] != "network"]

"""Chromium, and a page in it as its user sees it."""

import shutil
from typing import Any

from selenium import webdriver
from selenium.common import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement

from rig.daemon import TOKENS
from rig.waiting import until

PATIENCE = 15
FIND_CONTROL = """
const [label, within] = arguments, scope = document.querySelector('dialog') ?? document.querySelector(within);
const fits = (one) => (one.getAttribute('aria-label') ?? one.innerText).trim().startsWith(label);
const usable = (one) => !one.disabled && one.getClientRects().length > 0;
return [...scope?.querySelectorAll('button, a, summary') ?? []].find((one) => fits(one) && usable(one));
"""


def chromium(*flags: str) -> webdriver.Chrome:
    options = webdriver.ChromeOptions()
    # It may reach loopback and nothing else.
    only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    for flag in ("--headless", "--no-sandbox", "--disable-dev-shm-usage", "--window-size=1600,900", only_loopback):
        options.add_argument(flag)
    for flag in flags:
        options.add_argument(flag)
    options.binary_location = str(shutil.which("chromium"))
    return webdriver.Chrome(options, webdriver.ChromeService(str(shutil.which("chromedriver"))))


class Page:
    """A window of its own. Each call brings it to the front, and waits for what it needs."""

    def __init__(self, browser: webdriver.Chrome, url: str) -> None:
        browser.switch_to.new_window("window")
        self._browser, self._handle = browser, browser.current_window_handle
        browser.get(url)

    @property
    def browser(self) -> webdriver.Chrome:
        self._browser.switch_to.window(self._handle)
        return self._browser

    def run(self, script: str, *arguments: object) -> Any:
        return self.browser.execute_script(script, *arguments)

    def text(self, selector: str) -> str:
        script = "return [...document.querySelectorAll(arguments[0])].map((one) => one.innerText).join('\\n')"
        return str(self.run(script, selector))

    def shows(self, selector: str, text: str) -> None:
        try:
            until(lambda: text in self.text(selector), PATIENCE)
        except TimeoutError:
            raise AssertionError(f"{selector} does not show {text!r} but {self.text(selector)!r}") from None

    def find(self, selector: str) -> WebElement:
        return until(lambda: self.browser.find_elements(By.CSS_SELECTOR, selector))[0]

    def control(self, label: str, within: str = "body") -> WebElement:
        """The first that can be used and begins with that label: in the dialog, if one is open."""
        found: WebElement = until(lambda: self.run(FIND_CONTROL, label, within), PATIENCE)
        return found

    def press(self, label: str, within: str = "body") -> None:
        def pressed() -> bool:
            try:
                # Any other key ends the moment in which a second press would count as a double tap.
                self.run("dispatchEvent(new KeyboardEvent('keydown', {key: 'Shift'}))")
                self.control(label, within).click()
            except StaleElementReferenceException:
                return False
            return True

        until(pressed)

    def enter(self, **values: object) -> None:
        """Sets fields by their names. It does not type, as a date's keys depend on the browser's language."""
        script = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input', {bubbles: true}))"
        for name, value in values.items():
            self.run(script, self.find(f"dialog [name={name}], body:not(:has(dialog)) [name={name}]"), value)

    def tab_to(self, label: str) -> None:
        focus = "const one = document.activeElement; return one.getAttribute('aria-label') ?? one.innerText"
        for _ in range(100):
            ActionChains(self.browser).send_keys(Keys.TAB).perform()
            if self.run(focus).startswith(label):
                return
        raise AssertionError(f"Tab does not reach {label!r}")

    def sign_in(self, role: str) -> "Page":
        self.press("Sign in")
        self.find("[name=token]").send_keys(TOKENS[role], Keys.ENTER)
        self.shows("#sign-in", role)
        return self

"""The live page of panelsim and the mirror of `panelctl view`, over HTTP and in a browser."""

import contextlib
import http.client
import io
import json
import os
import shutil
import socket
import subprocess
import urllib.parse

import pytest
from PIL import Image

from harness import TIMEOUT, program, wait_until
from harness.sim import Sim

JSON = {"Content-Type": "application/json"}
MARKUP = "<img src=x onerror=alert(1)>"


def fetch(url, path, body=None, headers=None):
    address = urllib.parse.urlsplit(url).netloc
    with contextlib.closing(http.client.HTTPConnection(address, timeout=TIMEOUT)) as connection:
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        response = connection.getresponse()
        return response.status, response.read(), response.headers


@pytest.fixture
def sim(tmp_path):
    with Sim("kenic-wvct", tmp_path, http=True) as sim:
        yield sim


def test_only_the_pages_own_requests_on_loopback_are_served(sim):
    port = urllib.parse.urlsplit(sim.url).port
    for headers, status in [
        ({"Host": "localhost:1234"}, 200),
        ({"Host": "[::1]", "Origin": "http://[::1]"}, 200),
        ({"Origin": f"http://127.0.0.1:{port}"}, 200),
        ({"Host": f"example.org:{port}"}, 403),
        ({"Host": "localhost.example.org"}, 403),
        ({"Host": "127.0.0.1:80.example.org"}, 403),
        ({"Host": ""}, 403),
        ({"Origin": "http://example.org"}, 403),
        ({"Origin": f"http://127.0.0.1:{port + 1}"}, 403),
        ({"Origin": "null"}, 403),
    ]:
        before = sim.stats()["reboots"]
        assert fetch(sim.url, "/screen.png", headers=headers)[0] == status, headers
        assert fetch(sim.url, "/reboot", "{}", {**JSON, **headers})[0] == status, headers
        assert sim.stats()["reboots"] - before == (status == 200)

    with open("/proc/net/tcp") as table:
        rows = [line.split() for line in table]
    listening = [row[1] for row in rows if row[1].endswith(f":{port:04X}") and row[3] == "0A"]
    assert listening == [f"{socket.htonl(socket.INADDR_LOOPBACK):08X}:{port:04X}"]
    assert "default-src 'none'" in fetch(sim.url, "/")[2]["Content-Security-Policy"]


def test_bad_requests_are_refused_with_a_reason_and_do_nothing(sim):
    for path, body, headers, status, words in [
        ("/reboot", None, {}, 404, b"no such page"),
        ("/reboot", "{}", {"Content-Type": "text/plain"}, 415, b"application/json"),
        ("/reboot", "", JSON, 400, b"JSON object"),
        ("/reboot", "[", JSON, 400, b"JSON object"),
        ("/reboot", "{" + " " * 2000 + "}", JSON, 413, b""),
        ("/fault", '{"kind": "mute"}', JSON, 404, b"control socket"),
        ("/touch", '{"x": 800}', JSON, 400, b"off the screen"),
    ]:
        answer = fetch(sim.url, path, body, headers)
        assert (answer[0], words in answer[1]) == (status, True), answer
    assert sim.log() == []


def test_a_port_in_use_is_reported_and_leaves_no_link(sim, tmp_path):
    port = str(urllib.parse.urlsplit(sim.url).port)
    link = tmp_path / "second"
    command = [program("panelsim"), "--model", "kenic-wvct", "--link", link, "--http", port]
    result = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT)
    assert result.returncode == 1
    assert "choose another port" in result.stderr
    assert not os.path.lexists(link)


@contextlib.contextmanager
def mirror_of(daemon):
    command = [program("panelctl"), "--socket", str(daemon.socket), "view"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()
    assert process.returncode == 0


def test_the_mirror_is_read_only_and_outlasts_the_daemon(rig):
    panel = rig()

    def shows(color):
        status, png, _ = fetch(url, "/screen.png")
        picture = status == 200 and Image.open(io.BytesIO(png)).convert("RGB")
        return picture and picture.getpixel((5, 5)) == color

    with mirror_of(panel.daemon) as url:
        panel.client.call("draw.clear", color="red")
        wait_until(lambda: shows((255, 0, 0)))
        assert fetch(url, "/touch", "{}", JSON)[0] == 405
        panel.daemon.kill()
        wait_until(lambda: "is paneld running" in json.loads(fetch(url, "/status")[1])["state"])
        panel.daemon.start()
        panel.connect()
        panel.client.call("draw.clear", color="blue")
        wait_until(lambda: shows((0, 0, 255)))


@pytest.fixture
def browser(short_path):
    webdriver = pytest.importorskip("selenium.webdriver")
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not chromium or not driver:
        pytest.skip("needs chromium and chromedriver; run scripts/install-deps tests")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update", "no-proxy-server",
                 "disable-dev-shm-usage", "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                 "window-size=1400,950", f"user-data-dir={short_path / 'chromium'}"]:
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    options.ignore_local_proxy_environment_variables()
    with webdriver.Chrome(service=webdriver.chrome.service.Service(driver), options=options) as it:
        yield Page(it, webdriver.ActionChains)


class Page:
    def __init__(self, driver, chains):
        self.driver = driver
        self._chains = chains

    def element(self, name):
        return self.driver.find_element("id", name)

    def text(self, name):
        return self.element(name).get_attribute("textContent")

    def pixel(self, x, y):
        return tuple(self.driver.execute_script(
            "const [screen, x, y] = arguments;"
            "return [...screen.getContext('2d').getImageData(x, y, 1, 1).data].slice(0, 3);",
            self.element("screen"), x, y))

    def point_at(self, x, y):
        """Starts a chain of actions at a pixel of a screen that is shown unscaled."""
        screen = self.element("screen")
        return self._chains(self.driver, duration=0).move_to_element_with_offset(
            screen, x - screen.size["width"] // 2, y - screen.size["height"] // 2)


def test_in_a_browser_a_click_presses_a_button_and_the_picture_changes(rig, browser):
    panel = rig(sim={"http": True})
    client = panel.client
    client.call("events.subscribe")
    client.call("draw.button", key="start", x=100, y=100, w=200, h=80, text="Start")
    client.call("draw.rect", key="lamp", x=400, y=100, w=80, h=80, fill="red")
    browser.driver.get(panel.sim.url)
    wait_until(lambda: browser.pixel(440, 140) == (255, 0, 0))

    browser.point_at(200, 140).click().perform()
    assert client.event("button", type="click")["key"] == "start"
    client.call("draw.rect", key="lamp", x=400, y=100, w=80, h=80, fill="lime")
    wait_until(lambda: browser.pixel(440, 140) == (0, 255, 0))

    client.events.clear()
    browser.point_at(600, 300).click_and_hold().move_by_offset(100, 50).perform()
    client.event("touch", type="move")
    browser.point_at(700, 350).release().perform()
    wait_until(lambda: any(entry["text"] == "up at 700,350" for entry in panel.sim.log()))

    client.call("draw.text", x=0, y=400, text=MARKUP, background="blue")
    wait_until(lambda: "onerror=alert(1)>" in browser.text("log"))
    assert browser.driver.find_elements("tag name", "img") == []
    assert int(browser.text("commands").replace(",", "")) > 0

    browser.element("cable").click()
    client.event("display", state="offline")
    wait_until(lambda: browser.text("cable") == "Plug in" and browser.pixel(440, 140) == (0, 0, 0))
    browser.element("cable").click()
    wait_until(lambda: browser.pixel(440, 140) == (0, 255, 0))
    browser.element("reboot").click()
    wait_until(lambda: panel.sim.stats()["reboots"] == 2)
    assert browser.driver.get_log("browser") == []

    with mirror_of(panel.daemon) as url:
        browser.driver.get(url)
        wait_until(lambda: browser.pixel(440, 140) == (0, 255, 0))
        assert "read-only" in browser.text("hint")
        assert not browser.element("reboot").is_displayed()

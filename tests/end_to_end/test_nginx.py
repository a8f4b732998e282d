"""The manual's snippet, in a real nginx."""

import getpass
import json
import os
import re
import shutil
import ssl
import subprocess
from urllib.request import Request, urlopen

import pytest

from rig.browser import Page, chromium
from rig.certificates import make_certificate
from rig.daemon import TOKENS
from rig.ports import free_port, is_listening
from rig.program import ROOT
from rig.shops import machine, order
from rig.waiting import until


@pytest.fixture
def proxy(guarded, tmp_path):
    """Gives its URL and its certificate."""
    port = free_port()
    certificate, key = make_certificate(tmp_path, "plant", "-addext", "subjectAltName=IP:127.0.0.1")
    snippet = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs/http.md").read_text(), re.DOTALL)[0]
    for theirs, ours in {
        "listen 443": f"listen 127.0.0.1:{port}",
        "http://127.0.0.1:8470": guarded.board_url,
        "/etc/ssl/certs/plant.crt": str(certificate),
        "/etc/ssl/private/plant.key": str(key),
    }.items():
        assert theirs in snippet
        snippet = snippet.replace(theirs, ours)
    folders = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    config = tmp_path / "nginx.conf"
    http = f"access_log off; {folders} {snippet}"
    config.write_text(f"user {getpass.getuser()}; daemon off; pid nginx.pid; events {{}} http {{ {http} }}")
    program = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
    with subprocess.Popen([program, "-p", tmp_path, "-e", "stderr", "-c", config]) as nginx:
        try:
            until(lambda: is_listening(port) or nginx.poll() is not None)
            yield f"https://127.0.0.1:{port}/batsched", certificate
        finally:
            nginx.terminate()


def test_a_large_message_passes_and_a_page_on_another_port_is_still_its_own(proxy):
    url, certificate = proxy
    orders = [order(f"A{number}", {"M1": 60}, data={"text": "x" * 15_000}) for number in range(200)]
    headers = {"Authorization": f"Bearer {TOKENS['planner']}", "Origin": url.removesuffix("/batsched")}
    request = Request(url + "/api/events", json.dumps([machine("M1"), *orders]).encode(), headers)
    with urlopen(request, context=ssl.create_default_context(cafile=certificate)) as answer:
        assert [result["status"] for result in json.load(answer)] == ["applied"] * 201


def test_a_tap_on_a_station_shows_on_the_board(guarded, proxy):
    url, _ = proxy
    guarded.act("planner", machine("M1"), order("A", {"M1": 600}))
    with chromium("--ignore-certificate-errors") as browser:
        board = Page(browser, url)
        board.shows("#revision", "Revision")
        Page(browser, f"{url}/station?machine=M1").sign_in("operator").press("Start")
        board.shows("#revision", "operation.start")

import pytest
from injector import inject_into

from rig.broker import Broker
from rig.browser import chromium
from rig.client import Client
from rig.daemon import Daemon
from rig.sync import Receiver


@pytest.fixture
def absent_broker(tmp_path):
    broker = Broker(tmp_path)
    yield broker
    broker.stop()


@pytest.fixture
def broker(absent_broker):
    return absent_broker.start()


@pytest.fixture
def new_daemon(tmp_path, absent_broker):
    """Makes daemons that are not started yet. Those that still run at the end must stop cleanly."""
    daemons = []

    def make(settings="", folder="daemon"):
        daemons.append(Daemon(tmp_path / folder, absent_broker.url, settings))
        return daemons[-1]

    yield make
    try:
        for daemon in daemons:
            if daemon.process:
                daemon.stop()
    finally:
        for daemon in daemons:
            daemon.kill()


@pytest.fixture
def daemon(broker, new_daemon):
    return new_daemon().start()


@pytest.fixture
def guarded(broker, new_daemon):
    """A daemon that takes events over HTTP."""
    return new_daemon("search.time_limit = '0.2s'\nsearch.quote_time = '0.2s'").with_tokens().start()


@pytest.fixture(scope="session")
def started_browser():
    with chromium() as driver:
        yield driver


@pytest.fixture
def browser(started_browser):
    yield started_browser
    for window in started_browser.window_handles[::-1]:
        started_browser.switch_to.window(window)
        # A later daemon may get the same port, and with it this page's token and taps.
        started_browser.execute_script("if (location.host) { localStorage.clear(); sessionStorage.clear(); }")
        started_browser.close() if len(started_browser.window_handles) > 1 else started_browser.get("about:blank")
    started_browser.get_log("browser")


@pytest.fixture
def injected(broker, new_daemon):
    """A daemon that is not started yet, and the controls of its faults."""
    daemon = new_daemon()
    return daemon, inject_into(daemon)


@pytest.fixture
def new_client(absent_broker):
    clients = []

    def make(*arguments, **options):
        clients.append(Client(absent_broker.port, *arguments, **options))
        return clients[-1]

    yield make
    for client in clients:
        client.close()


@pytest.fixture
def client(broker, new_client):
    return new_client()


@pytest.fixture
def plant(broker, new_daemon):
    """Starts a daemon with these settings, beside which are the files."""

    def start(settings="", **files):
        daemon = new_daemon("search.time_limit = 0\n" + settings + "\n")
        for name, text in files.items():
            daemon.config.with_name(name.replace("_", ".")).write_text(text)
        return daemon.start()

    return start


@pytest.fixture
def receiver():
    with Receiver() as server:
        yield server

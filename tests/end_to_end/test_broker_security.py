import functools
import json
import re
import subprocess

import pytest

from rig.certificates import make_certificate
from rig.program import EXAMPLES, ROOT, batsched
from rig.shops import machine, order
from rig.waiting import until

SECRET = "correct horse battery"


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    make = functools.partial(make_certificate, folder)
    make("ca")
    make("stranger")
    signed = ["-CA", "ca.crt", "-CAkey", "ca.key"]
    make("broker", *signed, "-addext", "subjectAltName=IP:127.0.0.1")
    make("elsewhere", *signed, "-addext", "subjectAltName=DNS:elsewhere.invalid")
    make("client", *signed)
    return folder


@pytest.mark.parametrize(
    ("served", "trusted", "own", "message"),
    [
        ("broker", "ca", "client", "connected to the broker"),
        ("elsewhere", "ca", "client", "its certificate is not valid for 127.0.0.1: .*mismatch"),
        ("broker", "stranger", "client", "its certificate is not valid"),
        ("broker", "ca", "stranger", "it refused our client certificate"),
        ("broker", "ca", None, "it refused TLS without a client certificate"),
    ],
)
def test_tls(absent_broker, new_daemon, keys, served, trusted, own, message):
    absent_broker.settings += (
        f"\ncafile {keys}/ca.crt\ncertfile {keys}/{served}.crt\nkeyfile {keys}/{served}.key\nrequire_certificate true"
    )
    absent_broker.start()
    settings = f"[mqtt]\nca_file = '{keys}/{trusted}.crt'\n"
    daemon = new_daemon(settings + (f"cert_file = '{keys}/{own}.crt'\nkey_file = '{keys}/{own}.key'" if own else ""))
    daemon.broker_url = f"ssl://127.0.0.1:{absent_broker.port}"
    daemon.launch().await_log(message)
    assert ("connected to" in daemon.log()) == message.startswith("connected")


@pytest.fixture
def guarded_broker(absent_broker, tmp_path):
    """With the shipped snippet and access rules."""
    passwords = tmp_path / "passwords"
    passwords.write_text(f"batsched:{SECRET}\ngateway:g\ndashboard:d\n")
    subprocess.run(["mosquitto_passwd", "-U", passwords], check=True)
    snippet = (ROOT / "systemd/mosquitto.conf").read_text().replace("listener 1883", "")
    snippet = snippet.replace("/etc/mosquitto/batsched.passwd", str(passwords))
    absent_broker.settings = snippet.replace("/etc/mosquitto/batsched.acl", f"{ROOT}/systemd/mosquitto.acl")
    return absent_broker.start()


def test_a_credential_logs_in_under_the_shipped_access_rules(guarded_broker, new_daemon, new_client, tmp_path):
    (tmp_path / "mqtt-password").write_text(SECRET + "\n")
    daemon = new_daemon("mqtt.username = 'batsched'\nlog.level = 'debug'")
    daemon.environment["CREDENTIALS_DIRECTORY"] = str(tmp_path)
    daemon.start()
    dashboard = new_client(login=("dashboard", "d"))
    dashboard.publish(machine("forbidden"))
    new_client(login=("gateway", "g")).apply(machine("M1"), order("A", {"M1": 60}))
    dashboard.latest("batsched/schedule", lambda schedule: schedule["operations"])
    assert daemon.column("SELECT machine_id FROM machine_status") == ["M1"]
    assert SECRET not in daemon.log() + str(daemon.ask("status"))


def test_a_wrong_password_is_named_and_not_shown(guarded_broker, new_daemon, tmp_path):
    (tmp_path / "password").write_text("Tr0ub4dor")
    daemon = new_daemon(f"mqtt = {{ username = 'batsched', password_file = '{tmp_path}/password' }}").launch()
    daemon.await_log("the user name or password is wrong")
    assert "Tr0ub4dor" not in daemon.log()


@pytest.fixture
def login(tmp_path):
    (tmp_path / "password").write_text(SECRET)
    return f"mqtt.username = 'batsched'\nmqtt.password_file = '{tmp_path}/password'\n"


@pytest.mark.parametrize("root", ["batsched", "welding", "batsched/paint"])
def test_the_manuals_commands_work_for_any_cell_under_the_rules(guarded_broker, new_daemon, new_client, login, root):
    daemon = new_daemon(login + f"mqtt.topic_root = '{root}'").start()
    for file in ("events.jsonl", "orders.csv"):
        batsched("send", EXAMPLES / file, "--config", daemon.config, "--broker", guarded_broker.url)
    controller = new_client(f"{root}/#", login=("gateway", "g"))
    assert controller.outcome(machine("M9"), f"{root}/events")["status"] == "applied"
    controller.latest(f"{root}/machines/M9/next")
    new_client(f"{root}/#", login=("dashboard", "d")).latest(f"{root}/schedule")


def test_every_examples_topic_passes_the_rules(guarded_broker, new_daemon, new_client, login):
    examples = [path.read_text() for path in (EXAMPLES / "gateways").glob("*.toml")]
    topics = [re.sub("[+#]", "x", topic) for text in examples for topic in re.findall(r'topic = "(.*)"', text)]
    reader = new_client("#", login=("batsched", SECRET))
    writer = new_client(login=("gateway", "g"))
    for topic in topics:
        writer.publish(b"1", topic)
    reader.until(lambda: all(reader.heard[topic] for topic in topics))

    daemon = new_daemon(login + (EXAMPLES / "gateways/kepware.toml").read_text()).start()
    batsched("send", EXAMPLES / "events.jsonl", "--config", daemon.config, "--broker", guarded_broker.url)
    capture = json.loads((EXAMPLES / "gateways/kepware-capture.json").read_text())
    for raised in (False, True):
        tags = {"Line1.OrderNo": "A-99", "Line1.NewOrder": raised}
        values = [{"id": tag["id"], "v": tags.get(tag["id"], tag["v"])} for tag in capture["values"]]
        writer.publish(values, "plant/line1/mill")
    until(lambda: "A-99" in daemon.column("SELECT order_id FROM order_status"))

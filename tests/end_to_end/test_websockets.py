"""A broker behind ws:// and wss://."""

import pytest

from rig.certificates import make_certificate
from rig.ports import free_port
from rig.program import EXAMPLES, batsched
from rig.shops import machine, order
from rig.waiting import until


@pytest.mark.parametrize("scheme", ["ws", "wss"])
def test_events_and_plans_pass(absent_broker, new_daemon, new_client, tmp_path, scheme):
    port = free_port()
    certificate, key = make_certificate(tmp_path, "broker", "-addext", "subjectAltName=IP:127.0.0.1")
    absent_broker.settings += f"\nlistener {port} 127.0.0.1\nprotocol websockets\nsocket_domain ipv4"
    if scheme == "wss":
        absent_broker.settings += f"\ncertfile {certificate}\nkeyfile {key}"
    absent_broker.start()
    daemon = new_daemon(f"mqtt.ca_file = '{certificate}'" if scheme == "wss" else "")
    daemon.broker_url = f"{scheme}://127.0.0.1:{port}"
    daemon.start()
    client = new_client()
    client.apply(machine("M1"), *(order(f"A{number}", {"M1": 60}) for number in range(400)))
    client.latest("batsched/schedule", lambda schedule: len(schedule["operations"]) == 400)
    batsched("send", EXAMPLES / "events.jsonl", "--broker", daemon.broker_url, "--config", daemon.config)

    daemon.stop()
    client.publish(order("away", {"M1": 60}))
    daemon.start()
    until(lambda: daemon.sql("SELECT 1 FROM order_status WHERE order_id = 'away'"))

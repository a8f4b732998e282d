"""Brokers as plants set them up."""

import glob
import json
import urllib.error
import urllib.request

from rig.program import batsched
from rig.shops import machine, order
from rig.waiting import until

RULE = "rule = { tag = 'fault', when = true, event = { type = 'machine.down', machine = 'M1' } }"


def gateway(topic, kind="json"):
    return f"[[gateway]]\ntopic = '{topic}'\nformat = '{kind}'\n{RULE}\n"


def expect_warning(daemon, words, status=200):
    daemon.await_log(f"warning: the broker: .*{words}")
    assert words in batsched("status", "--db", daemon.database).stdout
    try:
        answer = urllib.request.urlopen(daemon.board_url + "/healthz", timeout=30)
    except urllib.error.HTTPError as error:
        answer = error
    with answer:
        assert answer.status == status
        assert words in " ".join(json.load(answer)["broker"]["warnings"])


def test_refused_topics_stop_nothing_else(absent_broker, new_daemon, new_client, tmp_path):
    rights = {"publishClientSend": True, "publishClientReceive": True, "subscribe": False, "unsubscribe": True}
    allowed = [{"acltype": "subscribePattern", "topic": topic, "allow": True} for topic in ("batsched/#", "open/#")]
    access = {"defaultACLAccess": rights, "clients": [], "anonymousGroup": "all"}
    access["groups"] = [{"groupname": "all", "roles": [{"rolename": "own"}]}]
    (tmp_path / "access.json").write_text(json.dumps(access | {"roles": [{"rolename": "own", "acls": allowed}]}))
    [plugin] = glob.glob("/usr/lib/*/mosquitto_dynamic_security.so")
    absent_broker.settings += f"\nplugin {plugin}\nplugin_opt_config_file {tmp_path}/access.json"
    absent_broker.start()
    daemon = new_daemon(gateway("shut/#") + gateway("open/#") + gateway("spBv1.0/Plant/#", "sparkplug")).start()
    for topic in ("shut/#", "spBv1.0/Plant/#"):
        expect_warning(daemon, f"refused the subscription to {topic}", status=503)
    client = new_client()
    client.apply(machine("M1"))
    client.publish({"fault": True}, "open/a")
    until(lambda: daemon.column("SELECT state FROM machine_status") == ["down"])
    daemon.reload(gateway("open/#"))
    until(lambda: daemon.ask("status")["health"]["healthy"])


def test_a_broker_that_knows_only_qos_0(absent_broker, new_daemon, new_client):
    absent_broker.settings += "\nmax_qos 0"
    absent_broker.start()
    daemon = new_daemon().start()
    expect_warning(daemon, "only QoS 0 for batsched/events/#")
    events = json.dumps([machine("M1"), order("A", {"M1": 60})])
    assert batsched("send", "-", "--broker", absent_broker.url, input=events).stdout.count("applied") == 2
    new_client().latest("batsched/machines/M1/next", lambda head: head["order"] == "A")
    assert "no connection" not in daemon.log()


def test_a_forgotten_session_is_said_and_a_kept_one_is_not(broker, daemon):
    daemon.stop()
    daemon.start()
    assert "forgotten our session" not in daemon.log()
    broker.stop()
    broker.start()
    expect_warning(daemon, "forgotten our session")
    daemon.stop()
    broker.stop()
    broker.start()
    expect_warning(daemon.start(), "forgotten our session")


def test_packets_that_are_too_large_are_cut_short(absent_broker, new_daemon, new_client):
    absent_broker.settings += "\nmax_packet_size 20000"
    absent_broker.start()
    daemon = new_daemon("publish.dispatch_rows = 1000\nsearch.time_limit = 0").start()
    client = new_client("batsched/schedule batsched/machines/#")
    events = [machine("M1"), machine("M2"), *(order(f"O{number}", {"M1": 60}) for number in range(400))]
    for batch in (events, [order("LAST", {"M2": 60})]):
        batsched("send", "-", "--broker", absent_broker.url, input=json.dumps(batch))
    client.latest("batsched/machines/M2/next", lambda head: head["order"] == "LAST")
    client.latest("batsched/schedule", lambda schedule: schedule.get("truncated"))
    assert client.latest("batsched/machines/M1/dispatch", lambda rows: rows.get("truncated"))["operations"]
    expect_warning(daemon, "too large")
    assert daemon.column("SELECT count(*) FROM current_schedule") == [401]


def events_survive_a_flood(daemon, client):
    """The broker keeps five messages for the absent daemon."""
    client.apply(machine("M1"))
    daemon.stop()
    for _ in range(10):
        client.publish({}, "hall/mill/state")
    client.publish(machine("M2"))
    daemon.start()
    client.apply(machine("M3"))
    return daemon.column("SELECT count(*) FROM machine_status") == [3]


def test_a_subscription_that_the_settings_lost_is_dropped(absent_broker, new_daemon, new_client):
    absent_broker.settings += "\nmax_queued_messages 5"
    absent_broker.start()
    daemon = new_daemon(gateway("hall/+/state")).start()
    daemon.stop()
    daemon.config.write_text("")
    assert events_survive_a_flood(daemon.start(), new_client())


def test_so_is_one_that_was_never_noted(absent_broker, new_daemon, new_client):
    absent_broker.settings += "\nmax_queued_messages 5"
    absent_broker.start()
    new_daemon(gateway("hall/+/state"), folder="before").start().stop()
    daemon, client = new_daemon().start(), new_client()
    client.publish({}, "hall/mill/state")
    client.apply(machine("M1"))
    assert events_survive_a_flood(daemon, client)

import signal

from rig.shops import machine, order


def test_it_starts_before_its_broker(absent_broker, new_daemon, new_client):
    daemon = new_daemon().launch()
    daemon.await_log("no connection to the broker.*refused")
    assert daemon.ask("status")["health"]["broker"]["connected"] is False
    absent_broker.start()
    daemon.await_log("connected to the broker")
    new_client().apply(machine("M1"))


def test_a_broker_without_its_retained_messages_gets_them_again(broker, daemon, client, new_client):
    client.apply(machine("M1"), order("A", {"M1": 600}))
    client.close()
    broker.stop()
    daemon.await_log("no connection to the broker")
    assert len(daemon.ask("schedule")["operations"]) == 1
    broker.start()
    daemon.await_log("connected to the broker", count=2)
    newcomer = new_client()
    assert newcomer.latest("batsched/machines/M1/dispatch")["operations"][0]["order"] == "A"
    assert len(newcomer.latest("batsched/schedule")["operations"]) == 1
    newcomer.apply(order("B", {"M1": 60}))


def test_a_restarted_broker_keeps_what_came_while_the_daemon_was_away(absent_broker, new_daemon, new_client):
    absent_broker.settings += f"\npersistence true\npersistence_location {absent_broker.folder}/"
    absent_broker.start()
    new_daemon().start().stop()
    absent_broker.publish("batsched/events", b'{"type": "machine.set", "id": "M1"}')
    absent_broker.stop()
    absent_broker.start()
    client = new_client()
    new_daemon().start()
    assert client.until(lambda: client.results)[0]["status"] == "applied"


def test_a_silent_broker_is_noticed(broker, new_daemon, new_client):
    daemon = new_daemon("mqtt.keep_alive = '5s'").start()
    broker.signal(signal.SIGSTOP)
    daemon.await_log("no connection to the broker")
    assert daemon.ask("status")["health"]["healthy"] is False
    broker.signal(signal.SIGCONT)
    daemon.await_log("connected to the broker", count=2)
    new_client().apply(machine("M1"))


def test_a_stolen_client_id_is_named(daemon, new_daemon):
    new_daemon(folder="thief").start()
    daemon.await_log("another client seems to use the client id 'batsched'")


def test_a_retained_event_is_not_applied_again_at_each_connect(daemon, client):
    client.apply(machine("M1"))
    client.publish({"type": "machine.down", "machine": "M1"}, "batsched/events/m1", retain=True)
    client.apply({"type": "machine.up", "machine": "M1"})
    daemon.stop()
    daemon.start()
    client.until(lambda: client.results[-1]["status"] == "duplicate")
    assert daemon.column("SELECT state FROM machine_status") == ["up"]


def test_cells_share_a_broker(daemon, new_daemon, new_client):
    cell = new_daemon("mqtt.topic_root = 'cell/2'", folder="cell").start()
    assert new_client("cell/2/#").outcome(machine("M1"), "cell/2/events")["status"] == "applied"
    assert cell.column("SELECT machine_id FROM machine_status") == ["M1"]
    assert daemon.column("SELECT machine_id FROM machine_status") == []

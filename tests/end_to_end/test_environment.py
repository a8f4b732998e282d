"""What the box brings with it: its time zone, a proxy, cells, and many screens."""

import json
import os
import shutil
import signal
import socket

import pytest

from rig.program import batsched
from rig.shops import machine, order

SUMMER_NOON = '{"now": "2027-07-01 12:00", "orders": [{"id": "A", "operations": [{"id": 1, "machines": {"M1": 9}}]}]}'


def solve_in(zone, *flags, status=0):
    return batsched("solve", "-", "--json", *flags, input=SUMMER_NOON, env=os.environ | {"TZ": zone}, status=status)


@pytest.mark.parametrize(
    ("zone", "utc"),
    [
        (":Europe/Berlin", "10:00"),
        ("/usr/share/zoneinfo/Europe/Berlin", "10:00"),
        (":{copy}", "03:00"),
        ("CET-1CEST,M3.5.0,M10.5.0/3", "10:00"),
        ("EST5EDT,M3.2.0,M11.1.0", "16:00"),
        ("<+0530>-5:30", "06:30"),
        ("UTC0", "12:00"),
    ],
)
def test_tz_as_the_c_library_reads_it(zone, utc, tmp_path):
    copy = shutil.copy("/usr/share/zoneinfo/Asia/Tokyo", tmp_path)
    [row] = json.loads(solve_in(zone.format(copy=copy)).stdout)["operations"]
    assert row["starts_at"] == f"2027-07-01T{utc}:00Z"


@pytest.mark.parametrize("zone", ["Europe/Berln", "/no/such/file", "ABC-1DEF,M2.1.0,M8.1.0"])
def test_a_tz_that_matches_no_zone_is_refused_unless_one_is_named(zone, broker, new_daemon):
    assert zone in solve_in(zone, status=2).stderr
    solve_in(zone, "--timezone", "UTC")
    daemon = new_daemon()
    daemon.environment["TZ"] = zone
    assert daemon.launch().wait() == 2
    assert "plant.timezone" in daemon.log()
    daemon.config.write_text("plant.timezone = 'Asia/Tokyo'")
    daemon.start().await_log("time zone Asia/Tokyo")


def test_a_broker_on_this_box_is_not_reached_through_a_proxy(broker, new_daemon):
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        variables = {"http_proxy": f"http://127.0.0.1:{proxy.getsockname()[1]}", "no_proxy": ""}
        daemon = new_daemon()
        daemon.environment |= variables
        daemon.start()
        batsched("send", "-", "--broker", broker.url, input=json.dumps(machine("M1")), env=os.environ | variables)
        proxy.setblocking(False)
        with pytest.raises(BlockingIOError):
            proxy.accept()


def test_commands_take_the_database_of_the_cell_whose_settings_they_get(daemon, new_daemon, new_client, tmp_path):
    settings = tmp_path / "etc/batsched/paint.toml"
    settings.parent.mkdir(parents=True)
    settings.write_text("mqtt.topic_root = 'paint'")
    options = {"env": os.environ | {"STATE_DIRECTORY": str(daemon.database.parent)}}
    assert "paint/batsched.db" in batsched("status", "--config", settings, status=2, **options).stderr

    new_daemon(settings.read_text(), folder="daemon/paint").start()
    new_client("paint/#").outcome([machine("M1"), order("RED", {"M1": 60})], "paint/events")
    assert "RED" in batsched("schedule", "--config", settings, **options).stdout
    assert "1 open" in batsched("status", "--config", settings, **options).stdout
    batsched("backup", tmp_path / "copy.db", "--config", settings, **options)
    assert "RED" in batsched("schedule", "--db", tmp_path / "copy.db").stdout
    assert "0 open" in batsched("status", "--config", daemon.config, **options).stdout


def test_many_screens_that_ask_at_once_all_find_room(daemon):
    address = ("127.0.0.1", int(daemon.board_url.rsplit(":", 1)[1]))
    # While the daemon takes none, a connection is only made if the backlog holds it.
    daemon.signal(signal.SIGSTOP)
    try:
        screens = [socket.create_connection(address, timeout=30) for _ in range(100)]
    finally:
        daemon.signal(signal.SIGCONT)
    for screen in screens:
        screen.sendall(b"GET /board/pulse HTTP/1.1\r\n\r\n")
    for screen in screens:
        with screen:
            assert screen.recv(100).startswith(b"HTTP/1.1 200")

import os
import re
import signal
import socket
import subprocess
import urllib.request

import pytest

from rig.program import BUILD, EXAMPLES, batsched
from rig.shops import machine, order
from rig.sync import Receiver, Sync
from rig.waiting import until

pytestmark = pytest.mark.plain_build


def output_of(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    output_of("cmake", "--install", BUILD, "--prefix", folder)
    return folder


@pytest.fixture
def manager(injected, tmp_path):
    """Stands in for systemd's end of NOTIFY_SOCKET."""
    daemon, _ = injected
    name = f"batsched-test-{os.getpid()}-{tmp_path.name}"
    daemon.environment |= {"NOTIFY_SOCKET": "@" + name, "WATCHDOG_USEC": "300000", "JOURNAL_STREAM": "1:1"}
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind("\0" + name)
        listener.settimeout(60)
        yield listener


def await_notice(manager, notice):
    while notice not in manager.recv(4096).decode():
        pass


def reload_and_stop(process, manager):
    process.signal(signal.SIGHUP)
    await_notice(manager, "RELOADING=1")
    await_notice(manager, "READY=1")
    process.signal(signal.SIGTERM)
    await_notice(manager, "STOPPING=1")
    manager.close()
    assert process.wait() == 0


def test_it_notifies_at_each_stage(injected, manager):
    daemon, _ = injected
    daemon.launch()
    await_notice(manager, "READY=1")
    await_notice(manager, "WATCHDOG=1")
    reload_and_stop(daemon, manager)
    assert all(re.match(r"<\d>\D", line) for line in daemon.log().splitlines())


def test_a_stuck_loop_starves_the_watchdog(injected, manager, client):
    daemon, faults = injected
    daemon.start()
    await_notice(manager, "WATCHDOG=1")
    faults.stall_loop = 1
    client.publish(machine("M1"))
    manager.settimeout(1)
    with pytest.raises(TimeoutError):
        for _ in range(600):
            manager.recv(4096)
    assert faults.stalled
    faults.stall_loop = 0
    manager.settimeout(60)
    await_notice(manager, "WATCHDOG=1")


@pytest.mark.parametrize("cell", ["", "@"])
@pytest.mark.parametrize(("unit", "command"), [("batsched", "run"), ("batsched-sync", "sync")])
def test_the_units_are_valid_and_hardened(prefix, unit, command, cell):
    path = prefix / f"lib/systemd/system/{unit}{cell}.service"
    assert f"ExecStart={prefix}/bin/batsched {command} --config {prefix}/etc/batsched/" in path.read_text()
    output_of("systemd-analyze", "verify", "--recursive-errors=no", "--man=no", path)
    report = output_of("systemd-analyze", "security", "--offline=true", path)
    assert float(re.search(r"exposure level for \S+ ([\d.]+)", report)[1]) <= 1.4


def test_installing_again_keeps_the_settings(prefix):
    settings = prefix / "etc/batsched/batsched.toml"
    batsched("check-config", settings)
    settings.write_text("plan.freeze = 0\n")
    output_of("cmake", "--install", BUILD, "--prefix", prefix)
    assert settings.read_text() == "plan.freeze = 0\n"


def test_the_man_page_and_the_completion_know_every_command(prefix):
    def complete(*words):
        script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _batsched "$1"; echo "${COMPREPLY[@]}"'
        completion = prefix / "share/bash-completion/completions/batsched"
        return output_of("bash", "-c", script, completion, prefix / "bin/batsched", *words).split()

    page = (prefix / "share/man/man1/batsched.1").read_text().replace("\\-", "-")
    commands = [word for word in complete("") if not word.startswith("-")]
    assert sorted(commands) == sorted(re.findall(r"^\\fB([a-z-]+)\\fR", page, re.MULTILINE))
    assert complete("solve", "--al") == ["--algorithm"]
    assert complete("solve", "--algorithm", "bat-") == ["bat-paper", "bat-standard"]


def calls_in(name):
    if not name.startswith("@"):
        return {name}
    members = output_of("systemd-analyze", "syscall-filter", name).splitlines()[1:]
    return set().union(*(calls_in(member.strip()) for member in members if member.strip()[:1] not in ("", "#")))


def calls_allowed(prefix, unit):
    allowed = set()
    text = (prefix / "lib/systemd/system" / unit).read_text()
    for denies, name in re.findall(r"^SystemCallFilter=(~?)(\S+)", text, re.MULTILINE):
        allowed = allowed - calls_in(name) if denies else allowed | calls_in(name)
    return allowed


def calls_used(trace):
    used = set(re.findall(r"^\d+ +(\w+)\(", trace.read_text(), re.MULTILINE))
    return used - {"fchown"}  # SQLite calls it only as root, which the units never are.


def test_the_filter_allows_every_system_call_of_a_real_run(prefix, new_daemon, client, tmp_path):
    daemon = new_daemon((EXAMPLES / "gateways/sparkplug.toml").read_text())
    daemon.wrapper = ["strace", "--daemonize", "--follow-forks", "--output", str(tmp_path / "trace")]
    daemon.start()
    client.apply(machine("M1"), order("A", {"M1": 60}), order("Q", {"M1": 60}, type="order.quote"))
    urllib.request.urlopen(daemon.board_url + "/metrics").close()
    daemon.signal(signal.SIGHUP)
    daemon.await_log("settings reloaded")
    daemon.await_idle()
    daemon.stop()
    assert {"setpriority", "fdatasync"} <= calls_used(tmp_path / "trace") <= calls_allowed(prefix, "batsched.service")


def test_sync_notifies_and_stays_within_its_filter(prefix, injected, manager, tmp_path):
    daemon, _ = injected
    (tmp_path / "orders.sql").write_text("SELECT 'A' AS Job, 1 AS Op, 'M1' AS Machine, 60 AS Duration")
    with Receiver() as receiver:
        daemon.config.write_text(
            f"source = [{{name = 'a', odbc = 'Driver=SQLite3;Database=:memory:', queries.orders = '../orders.sql'}}]\n"
            f"sink = [{{name = 'b', file = 'dates.csv'}}, {{name = 'c', url = '{receiver.url}'}}]\nplan.settle = 0"
        )
        environment = {"NOTIFY_SOCKET": daemon.environment.pop("NOTIFY_SOCKET")}
        daemon.start()
        with Sync(daemon, environment, ["strace", "--daemonize", "-f", "-o", str(tmp_path / "trace")]) as sync:
            await_notice(manager, "READY=1")
            await_notice(manager, "WATCHDOG=1")
            until(lambda: receiver.changes)
            reload_and_stop(sync, manager)
    assert {"flock", "connect"} <= calls_used(tmp_path / "trace") <= calls_allowed(prefix, "batsched-sync.service")

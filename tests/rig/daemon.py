import json
import os
import re
import signal
import sqlite3
import subprocess
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from rig.program import BINARY, Json, batsched
from rig.waiting import until

TOKENS = {"planner": "the-planners-token-0123456789", "operator": "the-operators-token-0123456789"}


class Daemon:
    """`batsched run`, with its settings, database and log in a folder."""

    def __init__(self, folder: Path, broker_url: str, settings: str = "") -> None:
        folder.mkdir(exist_ok=True)
        self.broker_url = broker_url
        self.database, self.config, self._log = folder / "batsched.db", folder / "batsched.toml", folder / "daemon.log"
        self.config.write_text(settings)
        self.environment = {"TZ": "UTC"}
        self.wrapper: Sequence[str] = ()
        self.process: subprocess.Popen[bytes] | None = None

    def with_tokens(self) -> "Daemon":
        for role, token in TOKENS.items():
            self.config.with_name(role).write_text(token + "\n")
            with self.config.open("a") as settings:
                settings.write(f"\nhttp.{role}_token_file = '{self.config.with_name(role)}'\n")
        return self

    def launch(self) -> "Daemon":
        flags = ["--config", self.config, "--broker", self.broker_url, "--db", self.database, "--http", "127.0.0.1:0"]
        environment = {key: value for key, value in os.environ.items() if key != "JOURNAL_STREAM"} | self.environment
        with self._log.open("wb") as log:
            command = [*self.wrapper, str(BINARY), "run", *map(str, flags)]
            self.process = subprocess.Popen(command, stderr=log, env=environment)
        return self

    def start(self) -> "Daemon":
        """Returns once it is subscribed."""
        self.launch().await_log("connected to the broker")
        return self

    @property
    def pid(self) -> int:
        assert self.process
        return self.process.pid

    def signal(self, number: int) -> None:
        os.kill(self.pid, number)

    def wait(self) -> int:
        assert self.process
        status, self.process = self.process.wait(60), None
        return status

    def stop(self) -> None:
        self.signal(signal.SIGTERM)
        assert self.wait() == 0, self.log()

    def kill(self) -> None:
        if self.process:
            self.process.kill()
            self.wait()

    def reload(self, settings: str) -> None:
        self.config.write_text(settings)
        self.signal(signal.SIGHUP)

    def log(self) -> str:
        return self._log.read_text()

    def await_log(self, pattern: str, count: int = 1) -> str:
        """The last match, or its group."""

        def matches() -> list[str]:
            found = re.findall(pattern, self.log())
            if len(found) >= count:
                return found
            assert self.process and self.process.poll() is None, self.log()
            return []

        return until(matches)[-1]

    @property
    def board_url(self) -> str:
        return self.await_log(r"the board is at (\S+)/")

    def request(self, path: str, body: Json = None, token: str = "", **headers: str) -> tuple[int, Json]:
        """A POST if there is a body. `token` may name a role. Gives the status, and the answer's JSON."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        headers |= {"Authorization": f"Bearer {TOKENS.get(token, token)}"} if token else {}
        try:
            answer = urlopen(Request(self.board_url + path, data, headers), timeout=90)
        except HTTPError as error:
            answer = error
        with answer:
            return answer.status, json.loads(answer.read() or "null")

    def act(self, role: str, *events: Json) -> Json:
        status, results = self.request("/api/events", events, role)
        assert status == 200, results
        return results

    def sql(self, query: str, *values: object) -> list[tuple[Any, ...]]:
        with closing(sqlite3.connect(f"file:{self.database}?mode=ro", uri=True, timeout=30)) as connection:
            return connection.execute(query, values).fetchall()

    def write(self, statement: str, *values: object) -> None:
        """Changes the database of a daemon that is not running."""
        with closing(sqlite3.connect(self.database)) as connection, connection:
            connection.execute(statement, values)

    def column(self, query: str, *values: object) -> list[Any]:
        return [row[0] for row in self.sql(query, *values)]

    def ask(self, command: str) -> Json:
        return json.loads(batsched(command, "--config", self.config, "--db", self.database, "--json").stdout)

    def await_idle(self) -> None:
        until(lambda: self.ask("status")["health"]["planning"] == "idle")

    def counter(self, file: str, name: str) -> int:
        """A figure from the process's `status` or `io` in /proc."""
        found = re.search(rf"^{name}:\s*(\d+)", Path(f"/proc/{self.pid}/{file}").read_text(), re.MULTILINE)
        assert found
        return int(found[1])

"""`batsched sync`, and the web servers on its other side."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from rig.daemon import Daemon
from rig.program import BINARY, Json, batsched


def _flags(daemon: Daemon) -> list[str]:
    return ["--config", str(daemon.config), "--broker", daemon.broker_url, "--db", str(daemon.database)]


def sync_once(daemon: Daemon, *flags: object, status: int = 0) -> str:
    """Gives all that it prints."""
    done = batsched("sync", "--once", *_flags(daemon), *flags, status=status)
    return done.stdout + done.stderr


class Sync(subprocess.Popen[bytes]):
    """It runs with the daemon's settings until it is killed, or its `with` ends."""

    def __init__(self, daemon: Daemon, environment: Mapping[str, str] = {}, wrapper: Sequence[str] = ()) -> None:
        self.log = daemon.config.with_name("sync.log")
        with self.log.open("ab") as log:
            super().__init__([*wrapper, BINARY, "sync", *_flags(daemon)], stderr=log, env={**os.environ, **environment})

    def signal(self, number: int) -> None:
        self.send_signal(number)

    def __exit__(self, *_: object) -> None:
        self.kill()
        self.wait()


class Receiver(ThreadingHTTPServer):
    """Takes the feed at any path. A GET is answered with `answer`, which is the raw HTTP; with none it hangs."""

    def __init__(self, port: int = 0, journal: Path | None = None) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/erp"
        self.status = 200
        self.answer = b""
        self.changes: list[Json] = []
        self.headers: list[Any] = []
        self.journal = journal
        self.ending = threading.Event()

    def __enter__(self) -> "Receiver":
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.ending.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    server: Receiver

    def do_GET(self) -> None:
        self.server.headers.append(self.headers)
        self.wfile.write(self.server.answer) if self.server.answer else self.server.ending.wait()

    def do_POST(self) -> None:
        self.server.headers.append(self.headers)
        changes = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["changes"]
        if self.server.status == 200:
            self.server.changes += changes
            if self.server.journal:
                with self.server.journal.open("ab", buffering=0) as journal:
                    journal.write(b"\n" + json.dumps(changes).encode())
        self.send_response(self.server.status)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *_: object) -> None:
        pass


if __name__ == "__main__":
    Receiver(int(sys.argv[1]), Path(sys.argv[2])).serve_forever()

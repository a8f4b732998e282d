"""Debian's Tryton on a PostgreSQL of its own, both on loopback."""

import getpass
import os
import secrets
import shutil
import subprocess
import tempfile
import xmlrpc.client
from contextlib import ExitStack
from pathlib import Path

from rig.ports import free_port, is_listening
from rig.program import Json
from rig.waiting import until

POSTGRES = next(iter(sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)), Path())


class Tryton(ExitStack):
    def start(self) -> "Tryton":
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.database_port, port = free_port(), free_port()
        self._password = secrets.token_hex(12)
        (self.folder / "password").write_text(self._password)
        self._start_postgres()
        config = self.folder / "trytond.conf"
        config.write_text(
            f"[database]\nuri = postgresql://tryton:{self._password}@127.0.0.1:{self.database_port}/\n"
            f"path = {self.folder}\n[web]\nlisten = 127.0.0.1:{port}\n"
        )
        modules = ["--update", "production_work", "--activate-dependencies", "--email", "admin@example.org"]
        environment = os.environ | {"TRYTONPASSFILE": str(self.folder / "password")}
        subprocess.run(["trytond-admin", "-c", config, "-d", "tryton", *modules], env=environment, check=True)
        self._serve(["trytond", "-c", str(config), "-d", "tryton"], port, getpass.getuser())
        self._server = xmlrpc.client.ServerProxy(
            f"http://admin:{self._password}@127.0.0.1:{port}/tryton/", allow_none=True
        )
        self.context: Json = {}
        return self

    def _serve(self, command: list[str], port: int, user: str) -> None:
        with (self.folder / f"{port}.log").open("wb") as log:
            process = subprocess.Popen(command, stdout=log, stderr=log, user=user, cwd=self.folder)
        self.callback(process.wait)
        self.callback(process.terminate)
        until(lambda: is_listening(port) or process.poll() is not None)
        assert process.poll() is None, (self.folder / f"{port}.log").read_text()

    def _start_postgres(self) -> None:
        user = "postgres" if os.geteuid() == 0 else getpass.getuser()  # It refuses to run as root.
        for path in (self.folder, self.folder / "password"):
            shutil.chown(path, user)
        data = str(self.folder / "data")
        login = ["-U", "tryton", "-A", "scram-sha-256", "--pwfile", "password"]
        create = [str(POSTGRES / "initdb"), "-D", data, "-E", "UTF8", "--locale=C", "--no-sync", *login]
        subprocess.run(create, user=user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)
        place = ["-h", "127.0.0.1", "-p", str(self.database_port), "-k", ""]
        self._serve([str(POSTGRES / "postgres"), "-D", data, "-F", *place], self.database_port, user)
        ready = [str(POSTGRES / "pg_isready"), "-q", *place[:4]]
        until(lambda: subprocess.run(ready, check=False).returncode == 0)
        self.sql("CREATE DATABASE tryton", "postgres")

    def sql(self, text: str, database: str = "tryton") -> None:
        """As the database's administrator."""
        url = f"postgresql://tryton@127.0.0.1:{self.database_port}/{database}"
        command = [str(POSTGRES / "psql"), "-qX", "-v", "ON_ERROR_STOP=1", url]
        subprocess.run(command, input=text, text=True, env=os.environ | {"PGPASSWORD": self._password}, check=True)

    def call(self, model: str, method: str, *arguments: Json) -> Json:
        """As Tryton's own client would."""
        return getattr(self._server, f"model.{model}.{method}")(*arguments, self.context)

    def create(self, model: str, **values: Json) -> int:
        return int(self.call(model, "create", [values])[0])

    def find(self, model: str, fields: str, **values: Json) -> list[Json]:
        domain = [(name, "=", value) for name, value in values.items()]
        return list(self.call(model, "search_read", domain, 0, None, None, fields.split()))

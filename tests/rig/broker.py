import getpass
import os
import shutil
import signal
import socket
import subprocess
from pathlib import Path

from rig.waiting import until


class Broker:
    """A mosquitto of our own on loopback. It keeps its port across restarts."""

    def __init__(self, folder: Path, settings: str = "allow_anonymous true") -> None:
        self.folder, self.settings = folder, settings
        self.process: subprocess.Popen[bytes] | None = None
        # Bound but not listening: while the broker is down, nothing else can take its port.
        self._reservation = socket.socket()
        self._reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._reservation.bind(("127.0.0.1", 0))
        self.port: int = self._reservation.getsockname()[1]
        self.url = f"tcp://127.0.0.1:{self.port}"

    def start(self) -> "Broker":
        config, log = self.folder / "broker.conf", self.folder / "broker.log"
        config.write_text(
            f"user {getpass.getuser()}\nmax_queued_messages 1000000\nset_tcp_nodelay true\n"
            f"listener {self.port} 127.0.0.1\n{self.settings}\n"
        )
        program = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin") or "mosquitto"
        with log.open("wb") as output:
            self.process = process = subprocess.Popen([program, "-c", config], stderr=output)
        until(lambda: " running" in log.read_text(errors="replace") or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        return self

    def signal(self, number: int) -> None:
        assert self.process
        self.process.send_signal(number)

    def stop(self) -> None:
        if self.process:
            self.signal(signal.SIGCONT)
            self.process.terminate()
            self.process.wait()
            self.process = None

    def publish(self, topic: str, payload: bytes, *flags: str) -> None:
        """With the broker's own client."""
        command = ["mosquitto_pub", "-h", "127.0.0.1", "-p", str(self.port), "-q", "1", "-t", topic, "-s", *flags]
        subprocess.run(command, input=payload, check=True)

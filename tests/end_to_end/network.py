"""The network between a tablet and the daemon."""

import contextlib
import socket
import socketserver
import threading


class Network(socketserver.ThreadingTCPServer):
    """Its `state` is "up", "away", or "deaf": then requests arrive, and their answers are lost."""

    daemon_threads = True

    def __init__(self, daemon):
        super().__init__(("127.0.0.1", 0), None)
        self.state = "up"
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self._port = int(daemon.board_url.rsplit(":", 1)[1])
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def __exit__(self, *details):
        self.shutdown()
        super().__exit__(*details)

    def finish_request(self, tablet, _address):
        with contextlib.suppress(OSError):
            # A browser opens connections before it needs them, so the state is judged when the request comes.
            first, state = tablet.recv(65536), self.state
            if state == "away" or not first:
                return
            with socket.create_connection(("127.0.0.1", self._port)) as daemon:
                daemon.sendall(first)
                threading.Thread(target=self._copy, args=[tablet, daemon], daemon=True).start()
                self._copy(daemon, tablet if state == "up" else None)

    @staticmethod
    def _copy(source, target):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                if target:
                    target.sendall(data)

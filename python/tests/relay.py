"""A TCP relay that can lose the daemon's answers."""

import socket
import threading
from contextlib import suppress


class Relay:
    """While `losing` is set, requests reach the daemon, and nothing comes back."""

    def __init__(self, daemon_address):
        host, port = daemon_address.split(":")
        self._daemon = (host, int(port))
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = []
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.losing = False
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """Ends the open connections. New ones work."""
        while self._sockets:
            with self._sockets.pop() as end, suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
        self.losing = False

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        self.cut()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                daemon = socket.create_connection(self._daemon)
                self._sockets += [client, daemon]
                threading.Thread(target=self._copy, args=(client, daemon, False), daemon=True).start()
                threading.Thread(target=self._copy, args=(daemon, client, True), daemon=True).start()

    def _copy(self, source, sink, is_answer):
        with suppress(OSError):
            while data := source.recv(65536):
                if not (is_answer and self.losing):
                    sink.sendall(data)

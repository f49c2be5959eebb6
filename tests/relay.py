"""A relay on loopback that a test can cut, as a bad network would."""

import socket
import threading
from contextlib import suppress


class Relay:
    """While it is cut, a `silent` one swallows everything, and never revives those connections. Another hangs up."""

    def __init__(self, *, silent=False):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port, self.target = self._listener.getsockname()[1], None
        self._silent, self._is_cut, self._sockets, self._dead = silent, False, [], set()
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._hang_up(self._listener, *self._sockets)

    def cut(self):
        self._is_cut = True
        self._dead.update(self._sockets)
        if not self._silent:
            self._hang_up(*self._sockets)

    def mend(self):
        self._is_cut = False

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                self._sockets.append(near)
                if not self._is_cut:
                    self._join(near)
                elif not self._silent:
                    self._hang_up(near)

    def _join(self, near):
        try:
            far = socket.create_connection(("127.0.0.1", self.target))
        except OSError:
            self._hang_up(near)
            return
        self._sockets.append(far)
        for ends in ((near, far), (far, near)):
            threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, sink):
        with suppress(OSError):
            while content := source.recv(65536):
                if source not in self._dead:
                    sink.sendall(content)
        if source not in self._dead:
            self._hang_up(source, sink)

    @staticmethod
    def _hang_up(*sockets):
        for one in sockets:
            with suppress(OSError):
                one.shutdown(socket.SHUT_RDWR)
            one.close()

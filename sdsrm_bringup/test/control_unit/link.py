"""The connection to one libfranka: requests over TCP, and states and commands over UDP."""

import select
import socket
import struct
from typing import NamedTuple

ADDRESS = "127.0.0.1"


class Request(NamedTuple):
    command: int
    number: int
    body: bytes


class Link:
    """Raises ConnectionError once the client has gone.

    `formats` are those of the `struct` module for a request's command and an answer's status.
    """

    def __init__(self, tcp, formats):
        self._tcp, self._unread, self._peer = tcp, b"", None
        self._header = struct.Struct(f"<{formats[0]}II")  # command, number and whole size
        self._status = struct.Struct(f"<{formats[1]}")
        tcp.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._udp.bind((ADDRESS, 0))

    def close(self):
        self._tcp.close()
        self._udp.close()

    def requests(self):
        """Those that have come whole."""
        if select.select([self._tcp], [], [], 0)[0]:
            if not (received := self._tcp.recv(4096)):
                raise ConnectionError
            self._unread += received
        while len(self._unread) >= self._header.size:
            command, number, size = self._header.unpack_from(self._unread)
            if len(self._unread) < size:
                return
            body, self._unread = self._unread[self._header.size : size], self._unread[size:]
            yield Request(command, number, body)

    def answer(self, request, status, body=b""):
        body = self._status.pack(status) + body
        header = self._header.pack(request.command, request.number, self._header.size + len(body))
        self._tcp.sendall(header + body)

    def greet(self, request, version):
        """Answer the first request. Only a client of this `version` gets states."""
        its_version, port = struct.unpack("<HH", request.body)
        self._peer = (ADDRESS, port) if its_version == version else None
        self.answer(request, int(its_version != version), struct.pack("<H", version))

    def send(self, packet):
        if self._peer:
            self._udp.sendto(packet, self._peer)

    def receive(self, timeout):
        """The next packet. None if a request or the time-out comes first."""
        ready = select.select([self._udp, self._tcp], [], [], timeout)[0]
        return self._udp.recv(4096) if self._udp in ready else None

"""Who may reach the pendant, and what its page may load.

Any site that the user visits can make the browser call a port of this machine. So a request must
name this host, come from this page, and carry the secret.
"""

import base64
import hmac
import ipaddress
import re
import secrets

from aiohttp import web

from sdsrm_core import SdsrmError

# A page can set no header of a WebSocket but this one, so the secret goes there as a subprotocol.
SOCKET_PROTOCOL = "sdsrm"
_SECRET_BYTES = 15  # 120 bits, which cannot be guessed
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)
HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Gate:
    """Each check raises HTTPForbidden.

    Attributes:
        address: The one IPv4 address to listen on.
    """

    def __init__(self, address: str) -> None:
        try:
            self.address = ipaddress.IPv4Address(address)
        except ValueError:
            raise _bad_address(address) from None
        if self.address.is_unspecified:
            raise _bad_address(address)
        names = [str(self.address), *(["localhost"] if self.address.is_loopback else [])]
        # Any port will do, because a tunnel may have its own.
        self._host = re.compile(rf"({'|'.join(map(re.escape, names))})(:\d+)?")
        # It is in one case and has no 0 or 1, so that it can be typed on a tablet.
        self._secret = base64.b32encode(secrets.token_bytes(_SECRET_BYTES)).decode().lower()

    def url(self, port: int) -> str:
        """A browser keeps the part after "#" out of its requests, and so out of any log."""
        return f"http://{self.address}:{port}/#{self._secret}"

    def check_site(self, request: web.BaseRequest) -> None:
        host = request.headers.get("Host", "")
        # A site can point its own name at this machine, and would then be its own origin.
        if not self._host.fullmatch(host):
            raise web.HTTPForbidden(text="Use the address that the pendant printed.")
        if request.headers.get("Origin") not in (None, f"http://{host}"):
            raise web.HTTPForbidden(text="The pendant does not answer another site's page.")

    def check_secret(self, request: web.BaseRequest) -> None:
        headers = request.headers
        given = headers.get("Authorization") or headers.get("Sec-WebSocket-Protocol") or ""
        last_word = given.replace(",", " ").rpartition(" ")[2]
        if not hmac.compare_digest(last_word.encode(errors="replace"), self._secret.encode()):
            raise web.HTTPForbidden(text="The secret is missing or wrong.")


def _bad_address(address: str) -> SdsrmError:
    return SdsrmError(
        f"The address is {address!r}. Give 127.0.0.1, or the one IPv4 address of this machine "
        "at which a tablet is to reach it."
    )

"""The names under which visitors may reach the explorer."""

import ipaddress
import re
from urllib.parse import urlsplit

from levin import InputError

_USUAL_PORTS = {"http": 80, "https": 443}
_NAME = re.compile(r"(\*|[a-z0-9_-]+)(\.(\*|[a-z0-9_-]+))*")


def bracketed(host: str) -> str:
    """A host as it stands in an address."""
    return f"[{host}]" if ":" in host else host


def origins_of(text: str, own_port: int) -> list[str]:
    """What Bokeh must allow for a name or an address, as people copy it from a browser.

    A name with no port is taken to be reached directly, or through a proxy on a usual port.

    >>> origins_of("http://Teacher.Example.org:8080/levin/?state=1", 5006)
    ['teacher.example.org:8080', 'teacher.example.org.:8080']
    """
    text = text.strip()
    if text == "*":
        return ["*"]
    try:
        host, port = _host_and_port(text)
    except ValueError:
        raise InputError(
            f"{text!r} is not an address. Give it as the browser shows it, such as teacher.example.org or [::1]:5006."
        ) from None
    ports: list[int | str] = [*_USUAL_PORTS.values(), own_port] if port is None else [port]
    # A browser leaves a usual port out of its origin, and Bokeh reads any origin with no port as port 80.
    if port == _USUAL_PORTS["https"]:
        ports.append(_USUAL_PORTS["http"])
    if ":" in host:
        # There Bokeh takes the address's own colons for a port, and so compares it as it stands.
        portless = [f"[{host}]"] if _USUAL_PORTS["http"] in ports else []
        return [f"[{host}]:{number}" for number in ports] + portless
    return [f"{name}:{number}" for name in (host, f"{host}.") for number in ports]


def _host_and_port(text: str) -> tuple[str, int | str | None]:
    """The host as a browser spells it in an origin."""
    if text.endswith(":*"):
        return _host_and_port(text.removesuffix(":*"))[0], "*"
    if text.count(":") > 1 and not re.search(r"[/\[]", text):
        text = f"[{text}]"
    parts = urlsplit(text if "://" in text else f"//{text}")
    if parts.scheme not in ("", *_USUAL_PORTS) or not parts.hostname or parts.port == 0:
        raise ValueError(text)
    if ":" in parts.hostname:
        return ipaddress.IPv6Address(parts.hostname).compressed, parts.port
    host = parts.hostname.removesuffix(".").encode("idna").decode()
    if not _NAME.fullmatch(host):
        raise ValueError(text)
    return host, parts.port

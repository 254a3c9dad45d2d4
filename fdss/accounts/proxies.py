"""Whose request it is, when a proxy stands in between. Only a trusted proxy is believed."""

import re
import sys
from collections.abc import Iterable
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest

ROUTES = Path("/proc/net/route")
WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")


def networks(names: Iterable[str]) -> list[IPv4Network | IPv6Network]:
    return [_network(name.strip()) for name in names]


def client_address(request: HttpRequest) -> str | None:
    """Each proxy adds its caller on the right. The client may have made up the rest."""
    address = _parsed(request.META.get("REMOTE_ADDR", ""))
    for claimed in reversed(request.headers.get("X-Forwarded-For", "").split(",")):
        is_trusted = address and any(address in one for one in settings.TRUSTED_PROXIES)
        if not (is_trusted and (caller := _parsed(claimed.strip()))):
            break
        address = caller
    return str(address) if address else None


def _parsed(text: str) -> IPv4Address | IPv6Address | None:
    if match := WITH_PORT.fullmatch(text):
        text = match[1] or match[2]
    try:
        address = ip_address(text.partition("%")[0])
    except ValueError:
        return None
    return (address.ipv4_mapped or address) if isinstance(address, IPv6Address) else address


def _network(name: str) -> IPv4Network | IPv6Network:
    try:
        return ip_network(_gateway() if name == "gateway" else name, strict=False)
    except ValueError:
        raise ImproperlyConfigured(
            f"FDSS_TRUSTED_PROXIES takes addresses, networks or the word gateway, not “{name}”."
        ) from None


def _gateway() -> IPv4Address:
    """To a container, a proxy on its host calls from here. Docker picks the address anew."""
    for line in ROUTES.read_text().splitlines() if ROUTES.exists() else ():
        _, destination, gateway, *_ = line.split()
        if destination == "00000000":
            return IPv4Address(int(gateway, 16).to_bytes(4, sys.byteorder))
    raise ImproperlyConfigured(
        "FDSS_TRUSTED_PROXIES names the gateway, but no gateway was found. Give an address."
    )

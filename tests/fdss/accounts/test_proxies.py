from ipaddress import ip_network

import pytest
from django.core.exceptions import ImproperlyConfigured

from fdss.accounts import proxies


@pytest.mark.parametrize(
    ("peer", "forwarded_for", "client"),
    [
        ("10.0.0.2", "192.0.2.7", "192.0.2.7"),
        ("198.51.100.9", "192.0.2.7", "198.51.100.9"),  # Not a proxy of ours.
        ("10.0.0.2", "203.0.113.1, 192.0.2.7,10.0.0.3", "192.0.2.7"),  # Two proxies in a row.
        ("::ffff:10.0.0.2", "192.0.2.7:51234", "192.0.2.7"),
        ("10.0.0.2", "[2001:db8::7]:443", "2001:db8::7"),
        ("10.0.0.2", "192.0.2.7, unknown", "10.0.0.2"),
        ("10.0.0.2", "", "10.0.0.2"),
        ("", "192.0.2.7", None),
    ],
)
def test_the_client_is_the_nearest_address_that_is_not_a_trusted_proxy(
    rf, settings, peer, forwarded_for, client
):
    settings.TRUSTED_PROXIES = proxies.networks(["10.0.0.0/24"])
    request = rf.get("/", REMOTE_ADDR=peer, HTTP_X_FORWARDED_FOR=forwarded_for)
    assert proxies.client_address(request) == client


def test_a_containers_gateway_is_named_by_a_word(tmp_path, monkeypatch):
    monkeypatch.setattr(proxies, "ROUTES", tmp_path / "route")
    with pytest.raises(ImproperlyConfigured, match="no gateway"):
        proxies.networks(["gateway"])
    proxies.ROUTES.write_text(
        "Iface\tDestination\tGateway\tFlags\n"
        "eth0\t000012AC\t00000000\t0001\n"
        "eth0\t00000000\t010012AC\t0003\n"
    )
    assert proxies.networks([" gateway"]) == [ip_network("172.18.0.1")]
    with pytest.raises(ImproperlyConfigured, match=r"FDSS_TRUSTED_PROXIES.*“nginx”"):
        proxies.networks(["nginx"])

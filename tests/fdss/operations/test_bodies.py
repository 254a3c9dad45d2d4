"""What is refused before its body is read, on the real waitress and as gunicorn hands it over."""

import io
import json
import socket
import threading
from http.client import HTTPResponse

import pytest
from django.test import Client

from fdss.accounts.tokens import issue_token
from fdss.command import serve
from fdss.errors import InputError
from tests.processes import SHOP_SALES

MB = 10**6


@pytest.fixture
def port():
    server = serve._listen(0)
    thread = threading.Thread(target=server.run)
    thread.start()
    yield int(server.effective_port)
    server.task_dispatcher.shutdown()
    server.trigger.pull_trigger(lambda: server.asyncore.close_all(server._map))
    thread.join()


def post(port, path, *headers, body=b""):
    """The answer, which has to come without any more of the body than this."""
    head = "\r\n".join([f"POST {path} HTTP/1.1", "Host: 127.0.0.1", *headers, "", ""])
    with socket.create_connection(("127.0.0.1", port), timeout=20) as connection:
        connection.sendall(head.encode() + body)
        response = HTTPResponse(connection)
        response.begin()
        return response.status, response.read().decode()


def chunk(content):
    return b"%x\r\n%s\r\n" % (len(content), content)


def test_waitress_answers_without_waiting_for_a_body_that_it_will_not_take(admin, port):
    cookie = f"Cookie: fdss_session={admin.session.session_key}"
    token = f"Authorization: Bearer {issue_token(admin.user, 'Mine')}"
    for size in (900 * MB, 5_000 * MB):
        status, page = post(port, "/datasets/", cookie, f"Content-Length: {size}")
        assert (status, "larger than 200 MB" in page) == (413, True)
    waiting = "Expect: 100-continue"
    status, text = post(port, "/api/v1/datasets", token, waiting, f"Content-Length: {900 * MB}")
    assert (status, "larger than 200 MB" in json.loads(text)["error"]["message"]) == (413, True)

    visitor = Client().session  # Has a session, but has not signed in.
    for claim in (f"Cookie: fdss_session={visitor.session_key}", "Authorization: Bearer guess"):
        status, page = post(port, "/sign-in/", claim, f"Content-Length: {5 * MB}")
        assert (status, "not signed in" in page) == (401, True)
    endless = "Transfer-Encoding: chunked"
    assert post(port, "/sign-in/", endless, body=chunk(b"x" * MB))[0] == 401

    # Someone who is signed in gets as far as the CSRF check, and a program's file is stored.
    assert (
        post(port, "/datasets/", cookie, f"Content-Length: {2 * MB}", body=b"x" * 2 * MB)[0] == 403
    )
    part = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n'
    padding = part.replace(b'"file"', b'"padding"') + b" " * 2 * MB
    fields = b"".join(
        b'--b\r\nContent-Disposition: form-data; name="%s"\r\n\r\n%s\r\n' % one
        for one in [(b"name", b"Shop"), (b"horizon", b"6")]
    )
    form = fields + part + SHOP_SALES.read_bytes() + b"\r\n" + padding + b"\r\n--b--\r\n"
    kind = "Content-Type: multipart/form-data; boundary=b"
    body = chunk(form) + chunk(b"")
    status, text = post(port, "/api/v1/datasets", token, kind, endless, body=body)
    assert status == 202, text


def test_a_body_of_unknown_length_is_refused_for_that_reason(admin):
    def send(body):
        return Client().post(
            "/api/v1/datasets",
            headers={"Authorization": f"Bearer {issue_token(admin.user, 'Mine')}"},
            **{"HTTP_TRANSFER_ENCODING": "chunked", "CONTENT_LENGTH": "", "wsgi.input": body},
        )

    response = send(io.BytesIO(b"--BoUnDaRy"))
    assert response.status_code == 411
    assert response.json()["error"]["code"] == "length_required"
    assert "Content-Length" in response.json()["error"]["message"]
    assert send(io.BytesIO()).status_code == 422  # Nothing was sent, so the file is missing.


def test_the_port_is_claimed_exclusively_where_the_system_would_share_it(monkeypatch):
    """Only Windows has the option, so a harmless one stands in for it."""
    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False)
    with serve._bound(0) as listener:
        assert listener.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert not listener.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)
        with pytest.raises(InputError, match="Cannot listen on port"):
            serve._bound(listener.getsockname()[1])

"""Who is let in, what can be read, and the limits on a request."""

import socket
from http.client import HTTPConnection

import pytest
from harness import NLTK, REPOSITORY, Server
from playwright.sync_api import Page, expect


def request(server: Server, target: str, body: str | None = None, **headers: str) -> tuple[int, str]:
    """With the server's own cookie, unless another is given."""
    headers.setdefault("Cookie", f"grammarc-{server.port}={server.token}")
    connection = HTTPConnection(server.host)
    connection.request("GET" if body is None else "POST", target, body, headers)
    response = connection.getresponse()
    return response.status, response.read().decode()


def connect(server: Server) -> socket.socket:
    return socket.create_connection(("127.0.0.1", server.port), timeout=30)


def test_it_listens_only_on_loopback(hebrew: Server) -> None:
    with open("/proc/net/tcp") as table:
        sockets = [line.split() for line in table]
    listening = [row[1] for row in sockets if row[3] == "0A" and row[1].endswith(f":{hebrew.port:04X}")]
    assert listening == [f"0100007F:{hebrew.port:04X}"]


@pytest.mark.parametrize("target", ["/", "/parse", "/standing", "/assets/main.js"])
def test_the_token_is_needed(hebrew: Server, english: Server, target: str) -> None:
    assert request(hebrew, target)[0] != 403
    for token in ["", hebrew.token[:-1], english.token]:
        status, text = request(hebrew, f"{target}?token={token}", Cookie=f"grammarc-{hebrew.port}={token}")
        assert status == 403 and hebrew.token not in text


def test_a_foreign_host_is_refused(hebrew: Server) -> None:
    assert request(hebrew, "/standing", Host=f"localhost:{hebrew.port}")[0] == 200
    for name in ["other.example", "localhost.example", "127.0.0.1.example"]:
        assert request(hebrew, f"/standing?token={hebrew.token}", Host=f"{name}:{hebrew.port}")[0] == 403


def test_a_foreign_origin_is_refused(hebrew: Server, english: Server) -> None:
    assert request(hebrew, "/cancel", "task=0", Origin=f"http://{hebrew.host}")[0] == 200
    assert request(hebrew, "/cancel", "task=0")[0] == 403
    for origin in ["http://other.example", "null", f"http://{english.host}"]:
        assert request(hebrew, "/cancel", "task=0", Origin=origin)[0] == 403
        assert request(hebrew, "/standing", Origin=origin)[0] == 403


def test_only_the_grammars_files_are_read(hebrew: Server, page: Page) -> None:
    hebrew.visit(page, "grammar/source", file=NLTK)
    expect(page.locator(".lines")).to_contain_text("PP -> P NP")
    for file in ["LICENSE", str(REPOSITORY / "LICENSE"), f"{NLTK}/../../../LICENSE"]:
        hebrew.visit(page, "grammar/source", file=file)
        expect(page.locator("#failure")).to_contain_text("is no file of the grammar")
    for target in ["/LICENSE", "/assets/../LICENSE", "/assets/..%2FLICENSE"]:
        assert request(hebrew, target)[0] == 404


def test_a_request_has_a_limit_on_its_size(hebrew: Server) -> None:
    assert request(hebrew, "/parse?s=" + "a" * 300_000)[0] == 431
    assert request(hebrew, "/cancel", "a" * 1_100_000, Origin=f"http://{hebrew.host}")[0] == 413


def test_a_slow_request_is_dropped_and_holds_up_no_other(hebrew: Server) -> None:
    with connect(hebrew) as slow, connect(hebrew) as garbled:
        slow.sendall(b"GET /parse HTTP/1.1\r\n")
        garbled.sendall(b"\x00\xff\r\n\r\n")
        assert garbled.recv(12) == b"HTTP/1.1 400"
        assert request(hebrew, "/standing")[0] == 200
        assert slow.recv(12) == b"HTTP/1.1 408"


def test_a_faulty_address_is_told(english: Server, page: Page) -> None:
    faults: list[tuple[str, dict[str, str | int], str]] = [
        ("parse", {"page": 0}, "`page` cannot be `0`"),
        ("structure", {"node": 99}, "the tree has no node 99"),
        ("structure", {"reading": 2**64 - 1}, "there is no reading"),
        ("structure", {"part": "edge:0-1:1:none"}, "the chart does not hold"),
        ("structure", {"path": "SYN.NONE"}, "no path SYN.NONE"),
        ("chart", {"span": "2-1"}, "is no span"),
        ("grammar", {"name": "dog_n", "nth": 2}, "dog_n"),
    ]
    for view, fields, message in faults:
        english.visit(page, view, s="Kim sleeps", **fields)
        expect(page.locator(".notice.fault")).to_contain_text(message)

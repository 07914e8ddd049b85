"""TLS, proxies and redirects, against a server on loopback that these tests start."""

import os
import shutil
import ssl
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from crosscert.adapters.connection import Broken
from crosscert.certify.target import choose_target
from crosscert.contract.errors import UsageError
from crosscert.host import reference_responder
from crosscert.rulebooks import DEFAULT, load_rulebook

RULEBOOK = load_rulebook(DEFAULT)


@pytest.fixture(scope="module")
def pem(tmp_path_factory):
    if shutil.which("openssl") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("openssl is not on PATH")
    folder = tmp_path_factory.mktemp("pem")
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -days 1"
    for name, lock in (
        ("server", "-nodes"),
        ("client", "-nodes"),
        ("locked", "-passout pass:word"),
    ):
        files = f"-subj /CN={name} -keyout {name}.key -out {name}.pem"
        command = f"{request} {lock} {files} -addext subjectAltName=IP:127.0.0.1"
        subprocess.run(command.split(), cwd=folder, capture_output=True, check=True)
    return folder


@pytest.fixture(scope="module")
def url(pem):
    """It wants the client's certificate."""
    respond = reference_responder(RULEBOOK, {})

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            reply = respond(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(308 if self.path == "/old" else 200)
            self.send_header("Location", "/new?token=secret")
            self.send_header("Content-Length", str(len(reply)))
            self.end_headers()
            self.wfile.write(reply)

        def log_message(self, *arguments):
            pass

    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=pem / "client.pem")
    context.load_cert_chain(pem / "server.pem", pem / "server.key")
    context.verify_mode = ssl.CERT_REQUIRED
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"https://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(autouse=True)
def trusting(monkeypatch, pem):
    monkeypatch.chdir(pem)
    monkeypatch.setenv("SSL_CERT_FILE", str(pem / "server.pem"))


def connect(url, client_cert="client.pem", client_key="client.key"):
    target = choose_target(url=url, client_cert=client_cert, client_key=client_key)
    return target.connect(RULEBOOK, {})


def trouble(connection):
    with connection, pytest.raises(Broken) as broken:
        connection.greet()
    return broken.value.trouble


def test_a_private_authority_and_a_client_certificate_work_on_loopback(cli, url, pem):
    flags = ("--client-cert", pem / "client.pem", "--client-key", pem / "client.key")
    run = cli("certify", "--url", url, *flags, "--scenario", "C2.1-2")
    assert [each["id"] for each in run.scenarios("pass")] == ["C2.1-2"]


def test_a_missing_client_certificate_or_authority_is_hinted_at(url, monkeypatch):
    assert "--client-cert" in trouble(connect(url, None, None)).hint
    monkeypatch.delenv("SSL_CERT_FILE")
    assert "SSL_CERT_FILE" in trouble(connect(url)).hint


def test_a_redirect_says_where_it_points_and_keeps_its_secrets(url):
    assert trouble(connect(f"{url}/old")).cause.endswith(f"a redirect to {url}/new")


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (("clint.pem", None), "clint.pem: No such file"),
        (("client.pem", None), "client.pem"),
        (("client.pem", "server.key"), "mismatch"),
        (("locked.pem", "locked.key"), "locked.key is encrypted"),
    ],
)
def test_a_bad_client_certificate_is_a_usage_error(url, files, cause):
    with pytest.raises(UsageError, match=cause):
        connect(url, *files)


@pytest.mark.parametrize("variable", ["SSL_CERT_FILE", "SSL_CERT_DIR"])
def test_a_mistyped_authority_is_a_usage_error(url, monkeypatch, variable):
    monkeypatch.delenv("SSL_CERT_FILE")
    monkeypatch.setenv(variable, "no-such")
    with pytest.raises(UsageError, match="no-such: No such"):
        connect(url)


@pytest.mark.parametrize("scheme", ["socks5", "gopher"])
def test_a_proxy_that_cannot_be_used_is_named_and_loopback_needs_none(url, monkeypatch, scheme):
    monkeypatch.setenv("all_proxy", url.replace("https", scheme))
    with connect(url) as connection:
        assert connection.greet()
    monkeypatch.delenv("no_proxy", raising=False)
    monkeypatch.setattr("crosscert.adapters.http._is_loopback", lambda host: False)
    with pytest.raises(UsageError, match="ALL_PROXY"):
        connect(url).start()

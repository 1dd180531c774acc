"""A proxy or certificate setting either works, or is named as the cause."""

import ssl
import sys

import httpx
import pytest
import trustme

from omsearch.corpus import network
from omsearch.errors import StoreError
from tests.remote.mocks import count, mock_server
from tests.remote.servers import free_port

pytestmark = pytest.mark.usefixtures("no_waiting")


@pytest.fixture(autouse=True)
def _no_settings(_no_credentials_and_no_proxy, monkeypatch):
    for name in ("NO_PROXY", "SSL_CERT_FILE", "SSL_CERT_DIR"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def secure(tmp_path):
    """A server with TLS. Its authority's certificate is in `authority.pem`."""
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    with mock_server(tls=tls) as mock:
        yield mock


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("HTTP_PROXY", "http://ann:hush@127.0.0.1:{}", "the proxy in HTTP_PROXY cannot be reached"),
        ("all_proxy", "127.0.0.1:{}", "the proxy in all_proxy cannot be reached"),
        ("ALL_PROXY", "socks5://ann:hush@127.0.0.1:{}", "ALL_PROXY names a SOCKS proxy"),
        ("ALL_PROXY", "socks4://ann:hush@127.0.0.1:{}", "ALL_PROXY must be the URL"),
        ("http_proxy", "http://ann:hush", "http_proxy must be the URL"),
        ("http_proxy", "http://", "http_proxy must be the URL"),
    ],
)
def test_an_unusable_proxy_is_named_unless_it_is_bypassed(monkeypatch, name, value, words):
    monkeypatch.setitem(sys.modules, "socksio", None)
    with mock_server() as mock:
        monkeypatch.setenv(name, value.format(free_port()))
        with pytest.raises(StoreError, match=words) as error:
            count(mock.url)
        assert "hush" not in str(error.value)
        monkeypatch.setenv("NO_PROXY", "[::1], 127.0.0.1")
        assert count(mock.url) == 0


def test_a_proxy_is_used_and_named_in_its_own_errors(monkeypatch):
    with mock_server() as mock, mock_server() as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy.url.removesuffix("/sparql"))
        assert count(mock.url) == 0
        assert ({request.path for request in proxy.requests}, mock.requests) == ({mock.url}, [])
        for status in (403, 407, 502):
            proxy.fault = lambda request, status=status: request.reply(status)
            with pytest.raises(StoreError, match="the proxy in HTTP_PROXY"):
                count(mock.url)


def test_a_proxy_that_refuses_a_tunnel(monkeypatch, secure):
    with mock_server() as proxy:
        monkeypatch.setenv("HTTPS_PROXY", proxy.url.removesuffix("/sparql"))
        with pytest.raises(StoreError, match=r"the proxy in HTTPS_PROXY refused the request \(501"):
            count(secure.url)


@pytest.mark.parametrize(
    ("entry", "url", "is_exempt"),
    [
        ("[::1]", "http://[::1]:7878", True),
        ("::1", "http://[::1]", True),
        ("[::1]:80", "http://[::1]", True),
        ("[::1]:80", "http://[::1]:81", False),
        ("fd00::/8", "http://[fd00::2]", True),
        ("192.0.2.0/24", "http://192.0.2.7", True),
        ("192.0.2.0/24", "http://[::1]", False),
        ("a.test,*", "http://b.test", True),
        ("A.test", "http://www.a.test", True),
        ("*.a.test", "http://www.a.test", True),
        ("a.test", "http://data.test", False),
        ("https://a.test", "https://a.test", True),
        ("https://a.test", "http://a.test", False),
        ("[, :, /", "http://a.test", False),
    ],
)
def test_what_no_proxy_exempts(monkeypatch, entry, url, is_exempt):
    monkeypatch.setenv("ALL_PROXY", "unused.test")
    monkeypatch.setenv("NO_PROXY", entry)
    assert network.proxy_setting(httpx.URL(url)) == (None if is_exempt else "ALL_PROXY")


def test_a_certificate_is_checked_against_the_named_authority(monkeypatch, secure, tmp_path):
    with pytest.raises(StoreError, match=r"certificate is not trusted.*SSL_CERT_FILE"):
        count(secure.url)
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path / "missing"))
    with pytest.raises(StoreError, match="SSL_CERT_DIR"):
        count(secure.url)
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    assert count(secure.url) == 0


@pytest.mark.parametrize("name", ["missing.pem", "junk.pem", "."])
def test_a_bad_certificate_file_is_named_where_it_matters(monkeypatch, secure, tmp_path, name):
    (tmp_path / "junk.pem").write_text("junk")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / name))
    with pytest.raises(StoreError, match=r"SSL_CERT_FILE=.* cannot be used"):
        count(secure.url)
    with mock_server() as plain:
        assert count(plain.url) == 0

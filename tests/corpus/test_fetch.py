import gzip
import io
import random
import socket
import stat
import tarfile
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from omsearch.corpus import fetch as fetching
from omsearch.corpus.default import default_corpus, formulary_folder
from omsearch.corpus.fetch import fetch
from omsearch.errors import ReadError, WriteError

EARLIER = {"earlier.ocd": b"<CD>earlier</CD>"}
LATER = {"later.ocd": b"<CD>later</CD>"}


def tar(files, links=()):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, target in links:
            info = tarfile.TarInfo(name)
            info.type, info.linkname = tarfile.SYMTYPE, target
            archive.addfile(info)
        for name, content in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return buffer.getvalue()


def header_of_size(size):
    info = tarfile.TarInfo("README")
    info.size = size
    return info.tobuf(tarfile.GNU_FORMAT)


def tar_gz(files, links=()):
    return gzip.compress(tar(files, links), mtime=0)


def zipped(files, links=(), method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, target in links:
            info = zipfile.ZipInfo(name)
            info.external_attr = stat.S_IFLNK << 16
            archive.writestr(info, target)
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


each_packer = pytest.mark.parametrize("pack", [tar_gz, zipped])


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("OMSEARCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "*")
    # The servers here need no certificates, and loading them takes longer than any download.
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
    return tmp_path / "cache"


@pytest.fixture(scope="module")
def serve():
    """`serve(body, status, headers)` gives a URL on loopback that answers with these."""
    answers = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body, status, headers = answers[int(self.path[1:])]
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **headers}.items():
                if value is not None:
                    self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    def add(body, status=200, headers=None):
        answers.append((body, status, headers or {}))
        return f"http://127.0.0.1:{server.server_port}/{len(answers) - 1}"

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield add
        server.shutdown()


@pytest.fixture
def refused(serve, tmp_path):
    """`refused(url, reason)` checks that fetching fails so, and changes nothing on the disk."""
    fetch(serve(tar_gz(EARLIER)))
    before = contents(tmp_path)

    def check(url, reason):
        with pytest.raises(ReadError, match=reason) as caught:
            fetch(url)
        assert contents(tmp_path) == before
        return str(caught.value)

    return check


def test_the_formulary_is_the_default_until_something_is_fetched(serve, cache):
    assert default_corpus() == (formulary_folder(), "the starter formulary")
    assert (formulary_folder() / "trigonometry.ocd").is_file()
    assert fetch(serve(tar_gz(EARLIER))) == (cache / "openmath-cds", 1)
    assert default_corpus() == (cache / "openmath-cds", "the fetched OpenMath content dictionaries")


@pytest.mark.parametrize("pack", [tar, tar_gz, zipped])
@pytest.mark.parametrize(
    ("packed", "kept"),
    [
        (
            "CDs-1/cd/Official/a.ocd CDs-1/cd/experimental/a.ocd CDs-1/contrib/cd/b.ocd "
            "CDs-1/cd/Official/Makefile CDs-1/cd/contrib/c.ocd CDs-1/contrib/cd/old/d.ocd",
            "cd/Official/a.ocd cd/experimental/a.ocd contrib/cd/b.ocd",
        ),
        ("top/official/a.ocd top/more/a.ocd top/README", "official/a.ocd more/a.ocd"),
        ("./a.ocd ./B.OCD ./größe.ocd", "a.ocd B.OCD größe.ocd"),
        ("cds/a.ocd __MACOSX/cds/._a.ocd", "a.ocd"),
    ],
)
def test_which_files_are_kept(serve, pack, packed, kept):
    folder, count = fetch(serve(pack(dict.fromkeys(packed.split(), b"<CD/>"))))
    assert contents(folder) == dict.fromkeys(kept.split(), b"<CD/>")
    assert count == len(kept.split())


def test_the_real_dictionaries_arrive_unchanged(serve, data):
    files = contents(data / "openmath-cds")
    assert contents(fetch(serve(tar_gz(files))).folder) == files


def test_fetching_again_replaces_everything(serve, cache):
    fetch(serve(tar_gz(EARLIER)))
    folder, _ = fetch(serve(tar_gz(LATER)))
    assert contents(folder) == LATER
    assert list(cache.iterdir()) == [folder]


def test_redirects_are_followed(serve):
    url = serve(b"", 302, {"Location": serve(tar_gz(LATER))})
    assert contents(fetch(url).folder) == LATER


@pytest.mark.parametrize("announced", [True, False])
def test_progress_counts_the_bytes(serve, announced):
    archive = tar({"a.ocd": bytes(300_000)})
    total = len(archive) if announced else None
    calls = []
    fetch(serve(archive, headers={"Content-Length": total}), lambda *call: calls.append(call))
    assert len(calls) > 1
    assert calls == sorted(calls)
    assert calls[-1] == (len(archive), total)


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        ((b"gone", 404), "the server answered 404 Not Found"),
        ((b"<html>Please log in</html>",), "not a tar.gz or zip archive"),
        ((b"",), "not a tar.gz or zip archive"),
        ((tar_gz(LATER)[:-6],), "a damaged one"),
        ((zipped(LATER)[:-30],), "a damaged one"),
        ((tar(EARLIER | LATER)[:1024],), "a damaged one"),
        ((tar(LATER)[:1024] + header_of_size(-512),), "a damaged one"),
        ((tar_gz(LATER), 200, {"Content-Length": 10_000}), "the download failed"),
        ((tar_gz({"README": b""}),), "no content dictionaries"),
        ((zipped({"": b""}),), "no content dictionaries"),
        ((zipped(LATER, method=zipfile.ZIP_BZIP2),), "unusual compression"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_answer_is_refused(serve, refused, answer, reason):
    url = serve(*answer)
    assert refused(url, reason).startswith(url)


@pytest.mark.parametrize("url", ["", "cds.zip", "file:///cds.zip", "ftp://127.0.0.1/cds.zip"])
def test_only_http_is_spoken(refused, url):
    refused(url, "not an http or https URL")


def test_a_malformed_url_is_refused(refused):
    refused("http://127.0.0.1:port/", "Invalid port")


def test_a_server_that_is_down_or_silent_is_reported(refused, monkeypatch):
    monkeypatch.setattr(fetching, "TIMEOUT", 0.1)
    with socket.socket() as server:
        server.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{server.getsockname()[1]}/"
        refused(url, "the download failed")
        server.listen()
        refused(url, "timed out")


def test_a_password_is_not_shown(serve, refused):
    assert "secret" not in refused(serve(b"", 401).replace("//", "//me:secret@"), "401")


@each_packer
@pytest.mark.parametrize(
    "name", ["../a.ocd", "a/../../../a.ocd", "{}/a.ocd", "..\\a.ocd", "C:a.ocd"]
)
def test_a_path_that_leads_outside_is_refused(serve, refused, tmp_path, pack, name):
    refused(serve(pack({**LATER, name.format(tmp_path): b""})), "unsafe path")


@each_packer
def test_links_are_not_followed(serve, tmp_path, pack):
    outside = tmp_path / "outside"
    outside.mkdir()
    (outside / "private").write_bytes(b"private")
    links = [("link.ocd", str(outside / "private")), ("folder", str(outside))]
    files = {"a.ocd": b"a", "folder/b.ocd": b"b"}
    assert contents(fetch(serve(pack(files, links))).folder) == files
    assert contents(outside) == {"private": b"private"}


@pytest.mark.parametrize("pack", [tar, tar_gz, zipped])
def test_too_many_bytes_are_refused(serve, refused, monkeypatch, pack):
    monkeypatch.setattr(fetching, "MAX_BYTES", 20_000)
    refused(serve(pack({"a.ocd": bytes(15_000), "b.ocd": bytes(15_000)})), "more than 20,000 bytes")


@each_packer
def test_too_many_files_are_refused(serve, refused, monkeypatch, pack):
    monkeypatch.setattr(fetching, "MAX_DICTIONARIES", 1)
    refused(serve(pack(EARLIER | LATER)), "more than 1 dictionaries")


@each_packer
def test_a_damaged_archive_gives_the_right_content_or_a_clear_error(pack):
    generator = random.Random(1)
    for _ in range(1_000):
        archive = bytearray(pack(LATER))
        archive[generator.randrange(len(archive))] = generator.randrange(256)
        try:
            files = fetching._dictionaries_in(bytes(archive))
        except ReadError:
            continue
        assert list(files.values()) == list(LATER.values())


def test_a_cache_that_cannot_be_written_is_reported(serve, cache):
    cache.write_text("a file in the way")
    with pytest.raises(WriteError, match="set OMSEARCH_CACHE"):
        fetch(serve(tar_gz(LATER)))
    assert default_corpus()[0] == formulary_folder()


@pytest.mark.parametrize(("renames", "survivor"), [(0, EARLIER), (1, EARLIER), (2, LATER)])
def test_a_whole_copy_survives_an_interruption(serve, cache, monkeypatch, renames, survivor):
    fetch(serve(tar_gz(EARLIER)))
    allowed = [Path.rename] * renames

    def rename(path, target):
        if not allowed:
            raise KeyboardInterrupt
        return allowed.pop()(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", rename)
        with pytest.raises(KeyboardInterrupt):
            fetch(serve(tar_gz(LATER)))
    assert contents(default_corpus()[0]) == survivor

    folder, _ = fetch(serve(tar_gz(LATER)))
    assert list(cache.iterdir()) == [folder]

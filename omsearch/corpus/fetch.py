"""Download the OpenMath Society's content dictionaries into the user's cache.

An archive is never extracted: its dictionaries are read into memory, within bounds, and written
as plain files. So no link is followed and no permission copied, whatever the archive holds.
"""

import gzip
import io
import os
import re
import stat
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import httpx

from omsearch.corpus.default import fetched_folders
from omsearch.errors import ReadError, WriteError

COMMIT = "cbf607561e3f90630ce7a57fe9a85f5bc0dfdd3c"
ARCHIVE_URL = f"https://github.com/OpenMath/CDs/archive/{COMMIT}.tar.gz"

MAX_BYTES = 256 * 2**20  # Of an archive, packed or unpacked.
MAX_DICTIONARIES = 10_000
TIMEOUT = 30  # Seconds of silence from the server.

# The repository also has drafts and superseded copies, which would count formulas twice.
_PUBLISHED = {("cd", "official"), ("cd", "experimental"), ("contrib", "cd")}
_UNSAFE_PATH = re.compile(r"^/|(^|/)\.\.(/|$)|[\\:\x00-\x1f]")
_DAMAGE = (
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
)

OnDownload = Callable[[int, int | None], object]
"""Told how many bytes have arrived, and how many there are if the server says so."""


class Fetched(NamedTuple):
    folder: Path
    dictionaries: int


class _Member(NamedTuple):
    name: str
    size: int
    read: Callable[[], bytes]


def fetch(url: str | None = None, progress: OnDownload | None = None) -> Fetched:
    """Replace the cached dictionaries by those of an archive. A failure leaves the earlier ones."""
    url = ARCHIVE_URL if url is None else url
    try:
        files = _dictionaries_in(_download(url, progress))
    except ReadError as error:
        without_login = re.sub(r"(?<=//)[^/]*@", "", url)
        raise ReadError(error.reason, without_login) from None
    folder, old = fetched_folders()
    try:
        _replace(folder, old, files)
    except OSError as error:
        raise WriteError(
            f"cannot write {folder}: {error.strerror}; set OMSEARCH_CACHE to use another folder"
        ) from None
    return Fetched(folder, len(files))


def _download(url: str, progress: OnDownload | None) -> bytes:
    if not url.lower().startswith(("http://", "https://")):
        raise ReadError("not an http or https URL; files on this machine can be searched directly")
    data = bytearray()
    try:
        with httpx.stream("GET", url, follow_redirects=True, timeout=TIMEOUT) as response:
            if not response.is_success:
                status = f"{response.status_code} {response.reason_phrase}"
                raise ReadError(f"the server answered {status}; check the URL, or try a mirror")
            length = response.headers.get("Content-Length")
            for chunk in response.iter_bytes():
                data += chunk
                _check_size(len(data))
                if progress:
                    progress(response.num_bytes_downloaded, int(length) if length else None)
    # The last three come from unusable settings of proxies and certificates, and odd host names.
    except (httpx.HTTPError, httpx.InvalidURL, ImportError, OSError, ValueError) as error:
        raise ReadError(f"the download failed ({error}); try again, or try a mirror") from None
    return bytes(data)


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ReadError(f"more than {MAX_BYTES:,} bytes, too much for content dictionaries")


def _dictionaries_in(archive: bytes) -> dict[PurePosixPath, bytes]:
    """The contents of the dictionaries, by their paths below their deepest common folder."""
    try:
        members = _choose(_zip_files(archive) if archive[:2] == b"PK" else _tar_files(archive))
        _check_size(sum(member.size for member in members.values()))
        top = os.path.commonpath([path.parent for path in members])
        return {path.relative_to(top): member.read() for path, member in members.items()}
    except _DAMAGE:
        raise ReadError("not a tar.gz or zip archive, or a damaged one") from None


def _choose(members: Iterator[_Member]) -> dict[PurePosixPath, _Member]:
    """The dictionaries in the published folders or, in a mirror that has none of these, all."""
    found, published = {}, {}
    for member in members:
        path = PurePosixPath(member.name)
        if path.suffix.lower() != ".ocd" or path.name.startswith("._"):  # Notes of macOS.
            continue
        if _UNSAFE_PATH.search(member.name):
            raise ReadError(f"the archive holds the unsafe path {member.name!r}")
        found[path] = member
        if tuple(part.lower() for part in path.parts[-3:-1]) in _PUBLISHED:
            published[path] = member
        if len(found) > MAX_DICTIONARIES:
            raise ReadError(f"the archive holds more than {MAX_DICTIONARIES:,} dictionaries")
    if not found:
        raise ReadError("the archive holds no content dictionaries (files that end in .ocd)")
    return published or found


def _tar_files(data: bytes) -> Iterator[_Member]:
    if data[:2] == b"\x1f\x8b":  # Unpacked here, because tarfile reads headers of any size.
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        _check_size(len(data))
    archive = tarfile.TarFile(fileobj=io.BytesIO(data))
    for info in archive:
        if info.size < 0 or archive.offset <= info.offset:  # tarfile would go round for ever.
            raise tarfile.ReadError
        if info.isfile() and (file := archive.extractfile(info)):
            yield _Member(info.name, info.size, file.read)
    if not data.startswith(bytes(tarfile.BLOCKSIZE), archive.offset):  # It stopped before the end.
        raise tarfile.ReadError


def _zip_files(data: bytes) -> Iterator[_Member]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    for info in archive.infolist():
        if not info.filename.endswith("/") and not stat.S_ISLNK(info.external_attr >> 16):
            yield _Member(info.orig_filename, info.file_size, partial(_unzip, archive, info))


def _unzip(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    # Only with these methods does zipfile stop at the size that it is asked for.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ReadError("the zip archive uses an unusual compression; pack it with deflate")
    with archive.open(info) as file:
        return file.read(info.file_size)


def _replace(folder: Path, old: Path, files: dict[PurePosixPath, bytes]) -> None:
    """Swap the new files in. If this is interrupted, `folder` or else `old` is a complete copy."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="fetching-", dir=folder.parent) as scratch:
        new = Path(scratch, "new")
        for path, content in files.items():
            (new / path).parent.mkdir(parents=True, exist_ok=True)
            (new / path).write_bytes(content)
        if folder.exists():
            if old.exists():
                old.rename(Path(scratch, "older"))
            folder.rename(old)
        new.rename(folder)
        if old.exists():
            old.rename(Path(scratch, "old"))

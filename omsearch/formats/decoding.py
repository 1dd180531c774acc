"""Turning a file's bytes into UTF-8 with LF line ends, whatever its packing and encoding."""

import re
import zlib
from codecs import lookup
from contextlib import suppress
from io import BytesIO
from json import detect_encoding

from omsearch.errors import ReadError
from omsearch.limits import FREE_GZIP_BYTES, MAX_GZIP_GROWTH

HEAD = 65_536  # A file's format is detected from this many bytes at its start.

GZIP_MARK = b"\x1f\x8b"
ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")  # The second is an empty archive.
_ARCHIVE = rb"PK\x03\x04|BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|.{257}ustar[ \0]"
_BINARY_OPENMATH = rb"(\x18|\x58\x02\0)[\x01-\x08\x10\x12\x16\x1a\x48\x50\x81-\x88]"
_DECLARATION = (
    rb"\s*<\?xml\s[^>]*?\bencoding\s*=\s*[\"']([\w.:-]+)"
    rb"|\s*(?=<(?:!|html|head|meta)).{0,4096}?<meta\s[^<>]*?\bcharset\s*=\s*[\"']?([\w.:-]+)"
)
# Declared encodings to ignore. A file whose declaration is legible as ASCII is not in UTF-16 or
# UTF-32, whatever it says. The last four are Python codecs, which no file means.
_READ_AS_UTF8 = ("utf", "ascii", "idna", "punycode", "raw-unicode", "unicode-escape")


def decode(data: bytes, source: str) -> bytes:
    """The data unpacked and in UTF-8. Data that needs no change is not copied."""
    if data.startswith(GZIP_MARK):
        data = _gunzip(data, source)
    if reason := why_not_text(preview(data)):
        raise ReadError(reason, source)
    encoding: str = detect_encoding(data)  # By the byte-order mark, or by where zero bytes are.
    if encoding == "utf-8":
        encoding = declared_encoding(data, source)
    if encoding != "utf-8":
        data = _text(data, encoding, source).lstrip("\ufeff").encode()
    elif not data.isascii():
        _text(data, encoding, source)
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def preview(data: bytes) -> bytes:
    """A cheap guess at the start of `decode(data)`, from the first `HEAD` bytes. It never fails."""
    head = data[:HEAD]
    if head.startswith(GZIP_MARK):
        with suppress(zlib.error):
            head = zlib.decompressobj(16 + zlib.MAX_WBITS).decompress(head, HEAD)
    encoding = detect_encoding(head)
    if encoding != "utf-8" and not is_binary_openmath(head):
        head = head.decode(encoding, "replace").lstrip("\ufeff").encode()
    return head.replace(b"\r", b"\n")


def is_binary_openmath(head: bytes) -> bool:
    return re.match(_BINARY_OPENMATH, head) is not None


def why_not_text(head: bytes) -> str | None:
    if is_binary_openmath(head):
        return "this is binary OpenMath, which omsearch does not read: save it as OpenMath XML"
    if re.match(_ARCHIVE, head, re.DOTALL):
        return "this is an archive: unpack it first"
    return "this is a binary file, not text with formulas" if b"\0" in head else None


def unpacking_limit(packed_size: int) -> int:
    return max(FREE_GZIP_BYTES, MAX_GZIP_GROWTH * packed_size)


def _gunzip(data: bytes, source: str) -> bytes:
    from gzip import BadGzipFile, GzipFile

    limit = unpacking_limit(len(data))
    unpacked = BytesIO()
    try:
        with GzipFile(fileobj=BytesIO(data)) as packed:
            while unpacked.write(packed.read(16 * HEAD)):
                if unpacked.tell() > limit:
                    reason = f"unpacks to more than {limit:,} bytes: unpack it first"
                    raise ReadError(f"this gzip file {reason}", source)
    except (BadGzipFile, EOFError, zlib.error) as error:
        raise ReadError(f"this gzip file is damaged: {error}", source) from None
    return unpacked.getvalue()


def declared_encoding(data: bytes, source: str) -> str:
    declaration = re.match(_DECLARATION, data[:HEAD], re.DOTALL | re.IGNORECASE)
    if not declaration:
        return "utf-8"
    name = (declaration[1] or declaration[2]).decode()
    try:
        encoding = lookup(name).name
        is_legible = b"<?xml".decode(encoding) == "<?xml"
    except (LookupError, UnicodeError):
        if data.isascii() or name.lower().startswith(_READ_AS_UTF8):
            return "utf-8"
        reason = f"the file declares the unknown encoding {name}: save it as UTF-8"
        raise ReadError(reason, source) from None
    return encoding if is_legible and not encoding.startswith(_READ_AS_UTF8) else "utf-8"


def _text(data: bytes, encoding: str, source: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
        name = encoding.removesuffix("-sig").upper()
        reason = f"the byte 0x{error.object[error.start]:02X} is not valid in the encoding {name}"
        raise ReadError(f"{reason}: save the file as UTF-8", source, line) from None

"""Parsing XML, streams of elements with no root, and HTML that is not well-formed XML.

No other file or URL is ever read. libxml2 refuses entity bombs, even with `huge_tree`.
"""

import re
from html.entities import html5

from lxml import etree

from omsearch.errors import ReadError
from omsearch.formats.detection import extension_of, format_by_extension
from omsearch.formats.xml.elements import MATHML, MAX_ELEMENT_DEPTH, Element, name_of
from omsearch.formats.xml.markup import STREAM, Markup
from omsearch.formats.xml.tags import VERBATIM, scan_tags

_STREAMED = r"OM[A-Z]+|CD|math|apply"
_PREFIX_IN_USE = rb"<([A-Za-z_][\w.-]*+):|\s([A-Za-z_][\w.-]*+):[\w.-]++\s*+="
_HTML_START = (
    rb"(?is)(?:\s|<!--.*?-->)*+<(?:!doctype\s+html|html|head|body|meta|title|link|script|style"
    rb"|main|article|section|header|nav|div|p|span|h[1-6]|ul|ol|li|table|br|hr|img)[\s>]"
)
_OPENMATH_IN_HTML = r"om(?:obj|[abefirsv]|str|bind|bvar|attr|atp|foreign)"

_SPACES_MATTER = (
    *("{*}OMSTR", "{*}OMFOREIGN", "{*}CD", "{*}cs", "{*}annotation-xml"),
    *("annotation", f"{{{MATHML}}}annotation"),
)

# Fatal to lxml, though the file is well-formed: a namespace that is no URI, an odd or repeated id.
_HARMLESS = {"WAR_NS_URI", "DTD_XMLID_VALUE", "DTD_ID_REDEFINED"}

# Clearer messages for libxml2's errors, by the start of its own message.
_REASONS = {
    "Excessive depth": f"elements are nested more than {MAX_ELEMENT_DEPTH:,} levels deep",
    "Maximum entity": "its entities expand to far more than the file holds",
    "Entity '": "{}; entities from other files are not read, so write its text in place",
    "": "not well-formed XML: {}",
}


def parse(data: bytes, source: str) -> Markup:
    if b"\r" in data:
        data = re.sub(rb"\r(?!\n)", b"\n", data)  # libxml2 counts only line feeds as lines.
    try:
        return Markup(_parse_quickly(data), data)
    except etree.XMLSyntaxError:
        pass
    try:
        return Markup(_parse_loose_xml(data), data)
    except etree.XMLSyntaxError as error:
        if not _is_html(data, source):
            raise _read_error(error.msg, source, error.lineno) from None
    return Markup(_parse_html(data, source), data, html=True)


def _parse_quickly(data: bytes) -> Element:
    # Dropping the indentation saves a fifth of the time, but could take spaces from a string.
    root = parse_xml(data, keep_blanks=False)
    if next(root.iter(*_SPACES_MATTER), None) is None:
        return root
    return parse_xml(data)


def parse_xml(data: bytes, *, keep_blanks: bool = True, recover: bool = False) -> Element:
    # Leave `collect_ids` on: turning it off makes libxml2 load external DTDs.
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities="internal",
        no_network=True,
        huge_tree=True,  # Or nesting stops at 256 levels.
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=not keep_blanks,
        recover=recover,
    )
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError:
        faults = {entry.type_name for entry in parser.error_log.filter_from_errors()}
        if not recover and faults and faults <= _HARMLESS:
            return parse_xml(data, recover=True)
        raise


def _parse_loose_xml(data: bytes) -> Element:
    data = _standalone(data)
    first = next(scan_tags(data), None)
    if first is None:
        return parse_xml(data)
    prolog, body, name = data[: first.start], data[first.start :], STREAM.encode()
    declarations = _missing_declarations(body)
    try:
        return parse_xml(prolog + re.sub(rb"^<[^\s/>]+", lambda tag: tag[0] + declarations, body))
    except etree.XMLSyntaxError as error:
        if error.code != etree.ErrorTypes.ERR_DOCUMENT_END:
            raise
        stream = parse_xml(b"%s<%s%s>%s</%s>" % (prolog, name, declarations, body, name))
        for element in stream:
            if (element.tail or "").strip() or not re.fullmatch(_STREAMED, name_of(element)):
                raise
        return stream


def _missing_declarations(data: bytes) -> bytes:
    """`xmlns` attributes for undeclared prefixes, which markup cut from a larger file often has."""
    used = map(b"".join, re.findall(_PREFIX_IN_USE, data))
    missing = {*used} - {b"xml", b"xmlns", *re.findall(rb"\sxmlns:([\w.-]++)", data)}
    return b"".join(b' xmlns:%s="urn:omsearch:prefix:%s"' % (p, p) for p in sorted(missing))


def _standalone(data: bytes) -> bytes:
    """The text without XML declarations, and with `&pi;` as `&#960;`. Lines stay in place."""
    declared = {*re.findall(rb"<!ENTITY\s+(\w+)", data), b"amp", b"lt"}

    def mend(found: re.Match[bytes]) -> bytes:
        if found["needless"]:
            return b"\n" * found[0].count(b"\n")
        name = found["entity"]
        if name and name not in declared and (characters := html5.get(f"{name.decode()};")):
            return b"".join(b"&#%d;" % ord(character) for character in characters)
        return found[0]

    # `%name;` after a declaration would load another DTD, such as MathML's characters.
    needless = rb"""<\?xml\s[^<>]*>|(?<=["']>)\s*+%[\w.-]+;(?=\s*(?:<!|\]))"""
    pattern = rb"%s|(?P<needless>%s)|&(?P<entity>\w+);" % (VERBATIM, needless)
    return re.sub(pattern, mend, data, flags=re.DOTALL)


def _is_html(data: bytes, source: str) -> bool:
    if extension_of(source) == ".xhtml":
        return False
    return format_by_extension(source) == "html" or bool(re.match(_HTML_START, data))


def _parse_html(data: bytes, source: str) -> Element:
    parser = etree.HTMLParser(
        encoding="utf-8", no_network=True, huge_tree=True, remove_comments=True, remove_pis=True
    )
    root = etree.fromstring(data, parser)
    for entry in parser.error_log.filter_from_fatals():
        raise _read_error(entry.message, source, entry.line)
    if root is None:
        return etree.Element("html")
    for element in root.iter():
        _restore_names(element)
    return root


def _restore_names(element: Element) -> None:
    """Undo the HTML parser's changes to a name: `om:oma` becomes `OMA` again."""
    name = re.sub(r"[^a-z0-9-]", "_", str(element.tag).rpartition(":")[2])
    name = name if name[:1].isalpha() else f"_{name}"
    element.tag = name.upper() if re.fullmatch(_OPENMATH_IN_HTML, name) else name


def _read_error(message: str, source: str, line: int | None) -> ReadError:
    message = " ".join(re.sub(r", line \d+, column \d+$", "", message).split())
    reason = next(reason for start, reason in _REASONS.items() if message.startswith(start))
    return ReadError(reason.format(message), source, line)

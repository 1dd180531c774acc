"""Finding the reason in a server's error response, which may be text, JSON or an HTML page."""

import html
import json
import re

_JSON_KEYS = ("exception", "message", "errorMessage", "detailedMessage", "detail", "error", "title")
_NOT_A_REASON = re.compile(
    r"(sparql\W)?(query|update)\W*(\w+=)?"  # What introduces an echo of the request.
    r"|at [\w.$/<>]+\(.*"  # A line of a Java stack trace.
    r"|(http )?(error)?\W*\d*\W*",  # A heading such as "Error 500".
    re.IGNORECASE,
)
_TIMEOUT = re.compile(
    r"timed?[ -]?out|took too long|time limit|execution time.{0,80}exceed", re.IGNORECASE
)
_NOT_THE_QUERY = re.compile(r"gateway|request time|connect|\block", re.IGNORECASE)
_READ_ONLY = re.compile(r"read[ _-]?only|not writ(e)?able", re.IGNORECASE)
_MOST_READ = 1_000_000  # Characters. An echo of the largest update is shorter.


def reason_in(body: str, sent: str) -> str:
    """One printable line, or "". `sent` is the query or update, which some servers repeat."""
    echoed = {line.strip() for line in sent.splitlines()}
    lines = [line.strip() for line in _as_text(body[:_MOST_READ]).replace(sent, "").splitlines()]
    lines = [line for line in lines if line not in echoed and not _NOT_A_REASON.fullmatch(line)]
    telling = [line for line in lines if is_timeout(line) or is_read_only(line)]
    best = next(iter(telling + lines), "")
    return "".join(each if each.isprintable() else " " for each in best)


def timeout_after_results(body: str) -> str:
    """A server that times out while it sends results can only append a remark to the JSON."""
    remarks = (line.strip("#!> \t") for line in body[-20_000:].splitlines() if '"' not in line)
    return next((line for line in remarks if is_timeout(line) and line.isprintable()), "")


def is_timeout(reason: str) -> bool:
    """Whether the query ran out of time. A gateway's or a connection's timeout may not recur."""
    is_about_query = "query" in reason.lower() or not _NOT_THE_QUERY.search(reason)
    return bool(_TIMEOUT.search(reason)) and is_about_query


def is_read_only(reason: str) -> bool:
    return bool(_READ_ONLY.search(reason))


def _as_text(body: str) -> str:
    if body.lstrip().startswith("<"):
        visible = re.sub(r"(?is)<(script|style)\b.*?(</\1>|\Z)", "", body)
        inline = re.sub(r"(?i)</?(a|b|i|u|em|strong|code|span)\b[^<>]*>", "", visible)
        return html.unescape(re.sub(r"<[^<>]*>", "\n", inline))
    try:
        return "\n".join(_messages(json.loads(body, strict=False)))
    except (ValueError, RecursionError):
        return body


def _messages(value: object) -> list[str]:
    if isinstance(value, dict):
        value = [value.get(key) for key in (*_JSON_KEYS, "errors")]
    if isinstance(value, list):
        return [message for item in value for message in _messages(item)]
    return [value] if isinstance(value, str) else []

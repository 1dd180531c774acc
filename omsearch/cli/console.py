"""Standard output is for results. Notes, warnings and progress go to standard error."""

import io
import os
import re
import sys
import time
from collections import Counter
from collections.abc import Collection, Iterable
from contextlib import suppress

from omsearch.documents import Document
from omsearch.errors import OmsearchError, ReadError

_STYLES = {"match": "1;31", "place": "35", "label": "2", "removed": "31", "added": "32"}
_CONTROLS = r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]"
_CLEAR_LINE = "\r\x1b[K"
_PROGRESS_INTERVAL = 0.1  # Seconds.

_WARNINGS_AT_ONCE = 5  # Of one cause.
_WARNINGS_IN_FULL = 20  # Up to this many of one cause, all are shown in the end.
_PARTICULARS = r"""<[^<>]*>|"[^"]*"|'[^']*'|`[^`]*`|\S*[\d$?_/#]\S*"""
_WORDS_OF_A_CAUSE = 8
_KINDS_SHOWN = 8


def set_up_streams() -> None:
    """Pipes and files get UTF-8, whatever the locale. A terminal gets what it can show."""
    if sys.stdout is None:
        raise OmsearchError("standard output is closed")
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")


def finish() -> None:
    """Drop what cannot be written, or Python would try again as it exits, and complain."""
    _status_line.clear()
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except (OSError, KeyboardInterrupt):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def output(text: str, end: str = "\n") -> None:
    """Write results at once, so that they can be read while the work goes on."""
    if sys.stdout.isatty() or not sys.stdout.seekable():  # A pipe may lead to the terminal too.
        _status_line.clear()
    try:
        print(text, end=end, flush=True)
    except BrokenPipeError:
        raise
    except OSError as failure:
        raise OmsearchError(f"cannot write the output: {failure.strerror}") from None


def note(message: str) -> None:
    _status_line.clear()
    _write_aside("".join(printable(line) + "\n" for line in message.split("\n")))


def warn(message: object) -> None:
    note(f"omsearch: warning: {message}")


def error(message: object) -> None:
    note(f"omsearch: error: {message}")


def progress(text: str) -> None:
    """On a terminal, show how far the work is, until anything else is written. Call it often."""
    _status_line.show(text)


def printable(text: str) -> str:
    """The text with escapes for whatever could break a line or command a terminal."""
    if text.isprintable():
        return text
    return re.sub(_CONTROLS, lambda found: ascii(found[0])[1:-1], text)


def paint(text: str, style: str, color: bool) -> str:
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if color and text else text


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """As in "1 file" and "1,024 files"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


class Problems:
    """Reports bad files and formulas as warnings or, with `--strict`, as errors.

    After the first few warnings of one cause, the rest are held back until `check`.
    """

    def __init__(self, strict: bool) -> None:
        self.strict = strict
        self.count = 0
        self.has_failed = False
        self._causes: Counter[str] = Counter()
        self._held_back: dict[str, list[OmsearchError]] = {}
        self._passed_over: set[str] = set()

    def report(self, problem: OmsearchError) -> None:
        self.count += 1
        if self.strict:
            error(problem)
            return
        cause = _cause(problem)
        self._causes[cause] += 1
        if self._causes[cause] <= _WARNINGS_AT_ONCE:
            warn(problem)
        elif len(held := self._held_back.setdefault(cause, [])) < _WARNINGS_IN_FULL:
            held.append(problem)

    def fail(self, failure: OmsearchError) -> None:
        """An error that need not stop the rest of the work."""
        self.has_failed = True
        error(failure)

    def report_all(self, problems: Iterable[OmsearchError]) -> None:
        for problem in problems:
            self.report(problem)

    def pass_over(self, sources: Iterable[str]) -> None:
        """Note files that were not read because of their kind. `--strict` allows them."""
        self._passed_over.update(sources)

    def review(self, document: Document) -> None:
        """Report a document's problems, or note that its file was passed over."""
        from omsearch.formats.files import PassedOver

        self.report_all(document.problems)
        if isinstance(document, PassedOver):
            self.pass_over([document.source])

    def check(self) -> None:
        """Sum up, and fail if `--strict` says so. Call this once, when all are reported."""
        for cause, held in self._held_back.items():
            if (total := self._causes[cause]) <= _WARNINGS_IN_FULL:
                for problem in held:
                    warn(problem)
            else:
                more = f"{total - _WARNINGS_AT_ONCE:,} more like this, {total:,} in all"
                warn(f"{more} (--strict lists them): {_reason(held[0])}")
        if self._passed_over:
            note(_summary_of_kinds(self._passed_over))
        if self.strict and self.count:
            raise OmsearchError(f"{counted(self.count, 'problem')}, and --strict allows none")


def _reason(problem: OmsearchError) -> str:
    return (problem.reason if isinstance(problem, ReadError) else str(problem)).partition("\n")[0]


def _cause(problem: OmsearchError) -> str:
    """The first words of the reason, without the names and numbers of the single case."""
    return " ".join(re.sub(_PARTICULARS, "", _reason(problem)).split()[:_WORDS_OF_A_CAUSE])


def _summary_of_kinds(sources: Collection[str]) -> str:
    """As in "Passed over 3 files that omsearch does not read: 2 .png, 1 .csv."."""
    from omsearch.formats.detection import extension_of

    kinds = Counter(sorted(extension_of(source) or "with no extension" for source in sources))
    commonest = kinds.most_common(_KINDS_SHOWN)
    parts = [f"{number:,} {kind}" for kind, number in commonest]
    if others := len(sources) - sum(number for _, number in commonest):
        parts.append(f"{others:,} of other kinds")
    files = counted(len(sources), "file")
    return f"Passed over {files} that omsearch does not read: {', '.join(parts)}."


class _StatusLine:
    def __init__(self) -> None:
        self._is_shown = False
        self._due = time.monotonic() + _PROGRESS_INTERVAL

    def show(self, text: str) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + _PROGRESS_INTERVAL
        if sys.stderr and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            self._is_shown = True
            _write_aside(_CLEAR_LINE + printable(text)[: width - 1])

    def clear(self) -> None:
        if self._is_shown:
            self._is_shown = False
            _write_aside(_CLEAR_LINE)


def _write_aside(text: str) -> None:
    if sys.stderr:
        with suppress(OSError):  # Results matter more than remarks on them.
            print(text, end="", file=sys.stderr, flush=True)


_status_line = _StatusLine()

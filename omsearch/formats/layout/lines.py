"""Displays of several lines, such as `align`: which lines make up one statement."""

from dataclasses import dataclass

from omsearch.formats.layout.atoms import ASIDE, BLANKS, CELL, END, OPERAND_ENDS, Atom, Row
from omsearch.formats.layout.tidying import without_punctuation
from omsearch.formats.layout.vocabulary import Level


@dataclass
class JoinedLines:
    row: Row
    first: int  # The numbers of its lines in the table.
    last: int


def cells(line: Row) -> list[Row]:
    result: list[Row] = [[]]
    for atom in line:
        if atom is CELL:
            result.append([])
        else:
            result[-1].append(atom)
    return result


def is_grid(table: Atom) -> bool:
    """Whether a table has columns of values, rather than lines of equations."""
    has_columns = any(CELL in line for line in table.rows)
    states = any(
        Level.COLON <= atom.level <= Level.RELATION for line in table.rows for atom in line
    )
    return table.text != "lines" and has_columns and not states


def statements(table: Atom) -> list[JoinedLines]:
    """A line that starts with a sign, or follows one that ends with a sign, continues it.

    Remarks at the side, such as "by parts" or "(2)", are left out, unless they hold mathematics.
    """
    found: list[JoinedLines] = []
    latest: dict[int, JoinedLines] = {}  # For each column of equations.
    for number, line in enumerate(table.rows):
        if ASIDE in line:  # The lines around it go on as if it were not there.
            found += [JoinedLines(row, number, number) for row in _columns(line)]
            continue
        for column, row in enumerate(_columns(line)):
            above = latest.get(column)
            if above and _continues(above.row, row, is_indented=line[0].kind in BLANKS):
                del above.row[len(without_punctuation(above.row)) :]
                is_repeated = row[0].level and above.row[-1].text == row[0].text
                above.row += row[1:] if is_repeated else row
                above.last = number
            else:
                found.append(JoinedLines(row, number, number))
                latest[column] = found[-1]
    if not found and (prose := [atom for line in table.rows for atom in line]):
        return [JoinedLines(prose, 0, len(table.rows) - 1)]
    return found


def _columns(line: Row) -> list[Row]:
    """The parts of a line that wide spaces set apart. The `&` of `a &= b` sets nothing apart."""
    columns: list[Row] = [[]]
    last, gaps, depth = END, 0, 0
    for atom in line:
        if atom.kind in BLANKS:
            gaps += atom.kind == "gap"
        else:
            is_complete = last.kind in OPERAND_ENDS or last.kind == "bar" or last.text in (",", ".")
            if is_complete and depth <= 0 and gaps > (atom.level > 0) and not _is_script(atom):
                columns.append([])
            depth += (atom.kind == "open") - (atom.kind == "close")
            last, gaps = atom, 0
        if atom.kind != "gap" and (columns[-1] or atom.kind != "space"):
            columns[-1].append(atom)
    return [trimmed(row) for row in columns if not is_remark(row)]


def _is_script(atom: Atom) -> bool:
    return atom.kind in ("sub", "sup", "close")


def trimmed(row: Row) -> Row:
    """The row without spaces at either end."""
    start, end = 0, len(row)
    while start < end and row[start].kind in BLANKS:
        start += 1
    while start < end and row[end - 1].kind in BLANKS:
        end -= 1
    return row[start:end]


def is_remark(row: Row) -> bool:
    """Whether a row is only prose, or an equation's number."""
    visible = [atom for atom in row if atom.kind not in BLANKS and atom.text not in (".", ",", ":")]
    if len(visible) == 3 and [visible[0].text, visible[2].text] == ["(", ")"]:
        return visible[1].kind in ("number", "text") or visible[1].text in ("*", "i")
    return all(atom.kind == "text" or _is_block_of_text(atom) for atom in visible)


def _is_block_of_text(atom: Atom) -> bool:
    return atom.kind == "table" and all(is_remark(line) for line in atom.rows)


def _continues(above: Row, row: Row, is_indented: bool) -> bool:
    if above[-1].level > Level.COMMA:
        return True
    if row[0].level == Level.SUM:  # But −x = 1 is an equation of its own.
        return is_indented or not any(atom.level == Level.RELATION for atom in row)
    return row[0].level > Level.COMMA


def without_label(row: Row) -> Row:
    """A formula without the number or remark that follows it after a wide space."""
    for index in range(len(row) - 1, max(len(row) - 8, 0), -1):
        if row[index].kind == "gap" and is_remark(row[index:]):
            rest = without_punctuation(row[:index])
            return rest if rest[-1].kind in OPERAND_ENDS else row
    return row

"""Partial matches, as a table: one row for each, and one column for each thing that it holds."""

from collections.abc import Collection, Hashable, Iterator, Mapping

import numpy as np

from omsearch.columns.arrays import Mask, Numbers, distinct_rows, expand, firsts, where

CHUNK = 1 << 19  # About the most cells that one step puts into a table.
_SPARSE = 3  # Rows for each question. With no more than this, merging equal rows does not pay.
_BUSHY = 6  # Branches for each row. With more than this, it pays to try the first one ahead.


class Rows:
    """Each row is an attempt to answer one question, such as "does part 17 match?".

    `questions` is in ascending order. All tables that descend from one share `answered`, so that
    one success ends the other attempts. A column is keyed by a name of the pattern, or by a key
    that a goal made for its own use. It may have two dimensions, as for a run.
    """

    def __init__(
        self, questions: Numbers, answered: Mask, columns: Mapping[Hashable, Numbers]
    ) -> None:
        self.questions = questions
        self.answered = answered
        self.columns = columns

    @classmethod
    def asking(cls, count: int, columns: Mapping[Hashable, Numbers]) -> "Rows":
        """A table in which each row is a question of its own."""
        return cls(np.arange(count), np.zeros(count, bool), columns)

    def __len__(self) -> int:
        return len(self.questions)

    def __getitem__(self, key: Hashable) -> Numbers:
        return self.columns[key]

    @property
    def capacity(self) -> int:
        """How many rows like these make a chunk."""
        width = sum(1 if column.ndim == 1 else column.shape[1] for column in self.columns.values())
        return max(1, CHUNK // (width + 4))

    def take(self, indices: Numbers) -> "Rows":
        columns = {key: column.take(indices, 0) for key, column in self.columns.items()}
        return Rows(self.questions.take(indices), self.answered, columns)

    def slice(self, some: slice) -> "Rows":
        columns = {key: column[some] for key, column in self.columns.items()}
        return Rows(self.questions[some], self.answered, columns)

    def keep(self, mask: Mask) -> "Rows":
        return self if mask.all() else self.take(where(mask))

    def adding(self, columns: Mapping[Hashable, Numbers]) -> "Rows":
        return Rows(self.questions, self.answered, {**self.columns, **columns})

    def only(self, keys: Collection[Hashable]) -> "Rows":
        columns = {key: column for key, column in self.columns.items() if key in keys}
        return Rows(self.questions, self.answered, columns)

    def reduced(self, keys: Collection[Hashable]) -> "Rows":
        """Only these columns, only unanswered questions, and only one of any equal rows."""
        rows = self.only(keys).keep(~self.answered.take(self.questions))
        if rows._is_sparse():
            return rows
        flat = [each for column in rows.columns.values() for each in np.atleast_2d(column.T)]
        return rows.take(distinct_rows([rows.questions, *flat]))

    def branches(self, starts: Numbers, stops: Numbers) -> Iterator[tuple[Numbers, Numbers]]:
        """Like `expand` with a range for each row, but in chunks, skipping answered questions.

        Where a few rows have many branches each, the first of each goes ahead. That often
        answers the question, and then the others are never made.
        """
        if (stops - starts).sum() > max(CHUNK // 32, _BUSHY * len(self)) and self._is_sparse():
            yield from self._chunks(starts, ahead := np.minimum(starts + 1, stops))
            starts = np.where(self.answered.take(self.questions), stops, ahead)
        yield from self._chunks(starts, stops)

    def _is_sparse(self) -> bool:
        return len(self) <= _SPARSE * int(np.count_nonzero(firsts(self.questions)))

    def _chunks(self, starts: Numbers, stops: Numbers) -> Iterator[tuple[Numbers, Numbers]]:
        ends = (stops - starts).cumsum()
        done, capacity = 0, self.capacity
        if len(ends) and ends[-1] <= capacity:
            yield expand(starts, stops)
            return
        while len(ends) and done < ends[-1]:
            first = int(ends.searchsorted(done, "right"))
            if self.answered[question := self.questions[first]]:
                done = ends[self.questions.searchsorted(question, "right") - 1]
                continue
            some = slice(first, int(ends.searchsorted(done + capacity)) + 1)
            shift = stops[some] - ends[some]
            lows = np.maximum(starts[some], shift + done)
            owners, numbers = expand(lows, np.minimum(stops[some], shift + done + capacity))
            yield owners + first, numbers
            done += capacity

"""Matching text as `core.engine.folding` folds it, alike on SQLite and PostgreSQL.

Neither does that by itself: SQLite knows the case of ASCII letters only, and PostgreSQL knows what
its cluster's locale tells it. A value in plain ASCII, as nearly all are, costs one LIKE. Only the
others are folded.
"""

from functools import lru_cache
from typing import Any

from django.db.models import Lookup

from core.engine.folding import ACCENTS, cases_of, fold, sources_of

SQLITE_FOLD = "proofhouse_fold"
_TELLING_LETTERS = 3

Sql = tuple[str, list[str]]


class Holds(Lookup):
    """`Holds(F("name"), word)`: the folded column has the word in it."""

    prepare_rhs = False
    is_whole = False

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        column, word = self._column(compiler, connection), fold(self.rhs)
        is_ascii = f"length({column}) = length(CAST({column} AS BLOB))"
        # A call into Python waits for the interpreter's lock, so most values are ruled out first.
        globs = _globs_of_letters(word)
        has_letters = " AND ".join([f"{column} GLOB %s"] * len(globs)) or "TRUE"
        like = f"{SQLITE_FOLD}({column}) LIKE %s ESCAPE '\\'"
        folded = (
            f"CASE WHEN {has_letters} THEN {like} ELSE FALSE END",
            [*globs, self._pattern(word)],
        )
        return self._by_script(word, column, is_ascii, column, folded)

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        column, word = self._column(compiler, connection), fold(self.rhs)
        if not _speaks_unicode(connection):
            spellings = sorted({self.rhs, self.rhs.lower(), self.rhs.upper(), self.rhs.title()})
            return f"{column} ILIKE ANY(%s)", [[self._pattern(one) for one in spellings]]
        is_ascii = f"octet_length({column}) = length({column})"
        lowered = column if word == word.upper() else f'lower({column} COLLATE "C")'
        plain = f"replace(replace(normalize({column}, NFKD), 'ß', 'ss'), 'ẞ', 'ss')"
        folded = f"{plain} ~ %s", [_regex(word, self.is_whole)]
        return self._by_script(word, column, is_ascii, lowered, folded)

    def _by_script(self, word: str, column: str, is_ascii: str, lowered: str, folded: Sql) -> Sql:
        like, patterns = "FALSE", []
        if word.isascii():
            escape = " ESCAPE '\\'" if set(word) & set("%_\\") else ""
            like, patterns = f"{lowered} LIKE %s{escape}", [self._pattern(word)]
        sql = f"CASE WHEN {column} = '' THEN FALSE WHEN {is_ascii} THEN {like} ELSE {folded[0]} END"
        return sql, patterns + folded[1]

    def _column(self, compiler: Any, connection: Any) -> str:
        column, _no_parameters = self.process_lhs(compiler, connection)
        return column

    def _pattern(self, word: str) -> str:
        literal = word.replace("\\", "\\\\").replace("%", "\\%").replace("_", "\\_")
        return literal if self.is_whole else f"%{literal}%"


class Reads(Holds):
    """The folded column is the word, and no more."""

    is_whole = True


@lru_cache(maxsize=4096)
def fold_stored(value: str | None) -> str | None:
    """SQLite's `SQLITE_FOLD`. Columns such as a location repeat themselves."""
    return value and fold(value)


def _globs_of_letters(word: str) -> list[str]:
    """A value that holds the word has each of its letters, in one spelling or another."""
    spellings = sorted((sources_of(letter) for letter in set(word) - set("^")), key=len)
    return [f"*[{letters}]*" for letters in spellings[:_TELLING_LETTERS]]


def _regex(word: str, is_whole: bool) -> str:
    accents = f"[{ACCENTS}]*"
    letters = ("".join(f"\\U{ord(case):08x}" for case in cases_of(letter)) for letter in word)
    pattern = accents.join(f"[{cases}]" for cases in letters)
    return f"^{accents}{pattern}{accents}$" if is_whole else pattern


def _speaks_unicode(connection: Any) -> bool:
    connection.ensure_connection()
    return bool(connection.connection.info.parameter_status("server_encoding") == "UTF8")

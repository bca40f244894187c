"""Matching text as `core.engine.folding` folds it, alike on SQLite and PostgreSQL.

Neither does that by itself: SQLite knows the case of ASCII letters only, and PostgreSQL knows what
its cluster's locale tells it. A value in plain ASCII, as nearly all are, costs no more than a LIKE.
Only the others are folded.
"""

import re
from functools import lru_cache
from typing import Any

from django.db.models import Lookup

from core.engine.folding import ACCENTS, cases_of, fold, sources_of

SQLITE_FOLD = "proofhouse_fold"
_TELLING_LETTERS = 3

Sql = tuple[str, list[str]]
_NEVER: Sql = "FALSE", []


class Holds(Lookup):
    """`Holds(F("name"), word)`: the folded column has the word in it."""

    prepare_rhs = False
    is_whole = False

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        column, word = self._column(compiler, connection), fold(self.rhs)
        plain = self._like(column, word)
        # `instr` costs a quarter of LIKE, and most of a serial number has no letter case.
        if caseless := max(re.split("[a-z]", word), key=len):
            has_it = f"instr({column}, %s) > 0", [caseless]
            plain = has_it if caseless == word and not self.is_whole else _if(has_it, plain)
        # A call into Python waits for the interpreter's lock, so most values are ruled out first.
        globs = _globs_of_letters(word)
        has_letters = " AND ".join([f"{column} GLOB %s"] * len(globs)) or "TRUE", globs
        folded = _if(has_letters, self._like(f"{SQLITE_FOLD}({column})", word))
        is_ascii = f"length({column}) = length(CAST({column} AS BLOB))"
        return _by_script(column, is_ascii, plain if word.isascii() else _NEVER, folded)

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        column, word = self._column(compiler, connection), fold(self.rhs)
        if not _speaks_unicode(connection):
            spellings = sorted({self.rhs, self.rhs.lower(), self.rhs.upper(), self.rhs.title()})
            return f"{column} ILIKE ANY(%s)", [[self._pattern(one) for one in spellings]]
        lowered = column if word == word.upper() else f'lower({column} COLLATE "C")'
        plain = self._like(lowered, word) if word.isascii() else _NEVER
        decomposed = f"replace(replace(normalize({column}, NFKD), 'ß', 'ss'), 'ẞ', 'ss')"
        folded = f"{decomposed} ~ %s", [_regex(word, self.is_whole)]
        return _by_script(column, f"octet_length({column}) = length({column})", plain, folded)

    def _like(self, text: str, word: str) -> Sql:
        escape = " ESCAPE '\\'" if set(word) & set("%_\\") else ""
        return f"{text} LIKE %s{escape}", [self._pattern(word)]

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


def _by_script(column: str, is_ascii: str, plain: Sql, folded: Sql) -> Sql:
    sql = f"CASE WHEN {column} = '' THEN FALSE WHEN {is_ascii} THEN {plain[0]} ELSE {folded[0]} END"
    return sql, plain[1] + folded[1]


def _if(cheap: Sql, dear: Sql) -> Sql:
    """Within a CASE, SQLite works out both sides of an AND."""
    return f"CASE WHEN {cheap[0]} THEN {dear[0]} ELSE FALSE END", cheap[1] + dear[1]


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

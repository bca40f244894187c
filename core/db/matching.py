"""Matching text as `core.engine.folding` folds it, alike on SQLite and PostgreSQL.

Neither does that by itself: SQLite knows the case of ASCII letters only, and PostgreSQL knows what
its cluster's locale tells it. A value in plain ASCII, as nearly all are, costs a LIKE and a length.
Only the others are folded.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from django.db.models import Lookup

from core.engine.folding import ACCENTS, cases_of, fold, sources_of

SQLITE_FOLD = "proofhouse_fold"
_TELLING_LETTERS = 3

Sql = tuple[str, list[Any]]
_NEVER: Sql = "FALSE", []


class Holds(Lookup):
    """`Holds(F("name"), word)`: the folded column has the word in it."""

    prepare_rhs = False
    is_whole = False

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, _no_parameters = self.process_lhs(compiler, connection)
        test = matches(connection, column, self.rhs, is_whole=self.is_whole)
        return unless_empty(self.lhs.output_field, column, test)


class Reads(Holds):
    """The folded column is the word, and no more."""

    is_whole = True


def matches(connection: Any, column: str, typed: str, *, is_whole: bool = False) -> Sql:
    if connection.vendor == "sqlite":
        return _on_sqlite(column, fold(typed), is_whole)
    if _speaks_unicode(connection):
        return _on_postgresql(column, fold(typed), is_whole)
    spellings = sorted({typed, typed.lower(), typed.upper(), typed.title()})
    return f"{column} ILIKE ANY(%s)", [[_pattern(one, is_whole) for one in spellings]]


def unless_empty(field: Any, column: str, test: Sql) -> Sql:
    """Most values of an optional column are empty, which is quicker to see than to search."""
    return joined("AND", [(f"{column} <> ''", []), test]) if field.blank else test


def joined(operator: str, conditions: Iterable[Sql]) -> Sql:
    texts, values = zip(*conditions, strict=True)
    return f"({f' {operator} '.join(texts)})", [value for some in values for value in some]


@lru_cache(maxsize=4096)
def fold_stored(value: str | None) -> str | None:
    """SQLite's `SQLITE_FOLD`. Columns such as a location repeat themselves."""
    return value and fold(value)


def _on_sqlite(column: str, word: str, is_whole: bool) -> Sql:
    plain = _like(column, word, is_whole) if word.isascii() else _NEVER
    if word.isascii() and word == word.upper() and not is_whole:  # it has no case to ignore
        plain = f"instr({column}, %s) > 0", [word]
    # A call into Python waits for the interpreter's lock, so most values are ruled out first.
    folded = [
        (f"length({column}) < length(CAST({column} AS BLOB))", []),
        *((f"{column} GLOB %s", [glob]) for glob in _globs_of_letters(word)),
        _like(f"{SQLITE_FOLD}({column})", word, is_whole),
    ]
    return joined("OR", [plain, joined("AND", folded)])


def _on_postgresql(column: str, word: str, is_whole: bool) -> Sql:
    lowered = column if word == word.upper() else f'lower({column} COLLATE "C")'
    plain, patterns = _like(lowered, word, is_whole) if word.isascii() else _NEVER
    decomposed = f"replace(replace(normalize({column}, NFKD), 'ß', 'ss'), 'ẞ', 'ss')"
    sql = (
        f"CASE WHEN octet_length({column}) = length({column}) THEN {plain} "
        f"ELSE {decomposed} ~ %s END"
    )
    return sql, [*patterns, _regex(word, is_whole)]


def _like(text: str, word: str, is_whole: bool) -> Sql:
    escape = " ESCAPE '\\'" if set(word) & set("%_\\") else ""
    return f"{text} LIKE %s{escape}", [_pattern(word, is_whole)]


def _pattern(word: str, is_whole: bool) -> str:
    literal = word.replace("\\", "\\\\").replace("%", "\\%").replace("_", "\\_")
    return literal if is_whole else f"%{literal}%"


def _globs_of_letters(word: str) -> list[str]:
    """A value that holds the word has each of its letters, in one spelling or another."""
    spellings = sorted((sources_of(letter) for letter in sorted(set(word) - set("^"))), key=len)
    return [f"*[{letters}]*" for letters in spellings[:_TELLING_LETTERS]]


@lru_cache(maxsize=64)
def _regex(word: str, is_whole: bool) -> str:
    accents = f"[{ACCENTS}]*"
    letters = ("".join(f"\\U{ord(case):08x}" for case in cases_of(letter)) for letter in word)
    pattern = accents.join(f"[{cases}]" for cases in letters)
    return f"^{accents}{pattern}{accents}$" if is_whole else pattern


def _speaks_unicode(connection: Any) -> bool:
    connection.ensure_connection()
    return bool(connection.connection.info.parameter_status("server_encoding") == "UTF8")

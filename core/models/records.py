"""Tables that only grow, by the database's own refusal."""

from typing import Any

from django.core import checks
from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.ddl_references import Statement, Table

_REFUSAL = "is append-only"
_POSTGRESQL_FUNCTION = f"""
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' {_REFUSAL}';
END $$
"""


class Refuse(models.BaseConstraint):
    """A trigger that refuses one kind of statement.

    As a constraint it is written into migrations, and comes back when SQLite rebuilds a table.
    """

    def __init__(self, *, name: str, statement: str) -> None:
        super().__init__(name=name)
        self.statement = statement

    def constraint_sql(self, model: Any, schema_editor: Any) -> Any:
        schema_editor.deferred_sql.append(_Deferred(self, model, schema_editor))

    def create_sql(self, model: Any, schema_editor: Any) -> Any:
        return self.trigger_sql(schema_editor.connection, model._meta.db_table)

    def remove_sql(self, model: Any, schema_editor: Any) -> Any:
        return self.drop_sql(schema_editor.connection, model._meta.db_table)

    def trigger_sql(self, connection: BaseDatabaseWrapper, table: str) -> str:
        if connection.vendor == "sqlite":
            return (
                f'CREATE TRIGGER IF NOT EXISTS "{self.name}" BEFORE {self.statement} ON "{table}" '
                f"BEGIN SELECT RAISE(ABORT, '{table} {_REFUSAL}'); END"
            )
        events = "DELETE OR TRUNCATE" if self.statement == "DELETE" else self.statement
        return (
            f'{_POSTGRESQL_FUNCTION}; CREATE TRIGGER "{self.name}" BEFORE {events} ON "{table}" '
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )

    def drop_sql(self, connection: BaseDatabaseWrapper, table: str) -> str:
        on_table = "" if connection.vendor == "sqlite" else f' ON "{table}"'
        return f'DROP TRIGGER IF EXISTS "{self.name}"{on_table}'

    def validate(self, *args: Any, **kwargs: Any) -> None:
        """Any new row may be added."""

    def deconstruct(self) -> Any:
        path, args, kwargs = super().deconstruct()
        return path, args, {**kwargs, "statement": self.statement}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Refuse) and self.deconstruct() == other.deconstruct()


class _Deferred(Statement):
    """A trigger to create once its table stands, under the name that the table has by then."""

    def __init__(self, refusal: Refuse, model: Any, schema_editor: Any) -> None:
        super().__init__("", table=Table(model._meta.db_table, str))
        self._refusal = refusal
        self._connection = schema_editor.connection

    def __str__(self) -> str:
        return self._refusal.trigger_sql(self._connection, str(self.parts["table"]))


class AppendOnly(models.Model):
    """A record that is never edited or deleted. Every row is sealed by `audit.record`.

    On SQLite, `core.db.replace_guards` adds a third trigger; `ignore_conflicts` cannot pass it.

    A subclass's Meta inherits this one, and adds to its constraints rather than replacing them:
    `constraints = [*AppendOnly.Meta.constraints, ...]`.
    """

    class Meta:
        abstract = True
        constraints = [
            Refuse(name="%(app_label)s_%(class)s_no_update", statement="UPDATE"),
            Refuse(name="%(app_label)s_%(class)s_no_delete", statement="DELETE"),
        ]

    @classmethod
    def check(cls, **kwargs: Any) -> list[checks.CheckMessage]:
        problems = super().check(**kwargs)
        if not any(isinstance(constraint, Refuse) for constraint in cls._meta.constraints):
            problems.append(
                checks.Error("Meta drops AppendOnly's constraints.", obj=cls, id="core.E001")
            )
        return problems

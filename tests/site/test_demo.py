import sqlite3
from contextlib import closing

from plans.designs import Designer
from plans.engine.systems import computer_complex
from plans.services.requirements import state_requirement
from plans.services.systems import model_system
from qa_site.demo import haste, systems
from tests.plans.builders import a_type
from tests.plans.engine.requirements import stated
from tests.support.sites import Site

MAKE_TABLES = "from qa_site.demo.haste import make_tables; make_tables()"


def layout_of(site):
    """Each table's columns, indexes, triggers and number of rows, whatever their order or names."""
    with closing(sqlite3.connect(site.folder / "data" / "proofhouse.sqlite3")) as database:

        def ask(query, *names):
            return sorted(database.execute(query, names).fetchall(), key=repr)

        return {
            table: (
                ask('SELECT name, type, "notnull", pk FROM pragma_table_info(?)', table),
                ask('SELECT "from", "table" FROM pragma_foreign_key_list(?)', table),
                ask(
                    'SELECT "unique", partial, (SELECT group_concat(name) '
                    "FROM pragma_index_info(list.name)) FROM pragma_index_list(?) AS list",
                    table,
                ),
                ask("SELECT name FROM sqlite_master WHERE type='trigger' AND tbl_name=?", table),
                ask(f"SELECT count(*) FROM {table}"),
            )
            for (table,) in ask("SELECT name FROM sqlite_master WHERE type = 'table'")
            if table != "sqlite_sequence"
        }


def test_tables_made_at_once_are_those_that_the_migrations_make(tmp_path):
    with Site(tmp_path / "quick") as quick, Site(tmp_path / "usual") as usual:
        quick.manage("shell", "--command", MAKE_TABLES)
        for site in (quick, usual):
            site.manage("migrate", "--skip-checks")
        assert layout_of(quick) == layout_of(usual)


def test_a_design_made_ahead_is_the_same_design():
    ahead, other = Designer(stated("mtbf", 3, 1)), Designer(stated("mtbf", 4, 1))
    with haste.designed_ahead([(ahead, "sequential")]):
        designs = [designer.design("sequential") for designer in (ahead, other)]
    assert designs == [designer.design("sequential") for designer in (ahead, other)]


def test_the_slow_design_is_ordered_as_its_job_will_ask_for_it(engineer):
    kind = a_type()
    system = model_system(engineer, kind, "Complex", computer_complex.in_production())
    asked = state_requirement(engineer, kind, system=system, **computer_complex.REQUIREMENT)
    assert systems.slow_designs() == [(asked.designer, "one_stage")]

"""The contract of every SQL file: its header, its stage, its columns and its key."""

import json
from dataclasses import replace
from graphlib import TopologicalSorter

import duckdb
import pytest

from zbms_codec.errors import InputError
from zbms_jru.analyses import Store
from zbms_jru.analyses.python_steps import PYTHON_STEPS
from zbms_jru.analyses.session import BASE_VIEWS, Session
from zbms_jru.analyses.sql_files import FOLDER, STAGES, parse_tree, sql_files, tables_read

FILES = sql_files()
STEPS = FILES | {name: step for step in PYTHON_STEPS for name in step.makes}


@pytest.fixture(scope="module")
def trees():
    with duckdb.connect() as connection:
        return {name: parse_tree(connection, file.text) for name, file in FILES.items()}


def test_every_file_is_in_a_stage_and_has_a_name_of_its_own():
    assert len([p for p in FOLDER.rglob("*.sql") if p.parent.name != "macros"]) == len(FILES)


@pytest.mark.parametrize("name", FILES)
def test_a_file_opens_with_its_grain_and_its_inputs(name, trees):
    file = FILES[name]
    assert file.text.startswith("-- One row ")
    assert file.key and file.made_as in ("view", "table")
    assert ", ".join(file.reads) == ", ".join(sorted(tables_read(trees[name])))
    assert max(map(len, file.text.splitlines())) <= 100


def test_reading_goes_one_way():
    backwards = [
        (name, read)
        for name, step in STEPS.items()
        for read in step.reads
        if read in STEPS and STAGES.index(STEPS[read].stage) > STAGES.index(step.stage)
    ]
    assert backwards == []
    TopologicalSorter({name: step.reads for name, step in STEPS.items()}).prepare()


def selected(node):
    if node["type"] == "SET_OPERATION_NODE":
        return [column for child in node["children"] for column in selected(child)]
    return node["select_list"]


@pytest.mark.parametrize("name", FILES)
def test_a_file_names_its_columns(name, trees):
    (statement,) = json.loads(trees[name])["statements"]
    assert "STAR" not in [column["class"] for column in selected(statement["node"])]


@pytest.fixture(scope="module")
def session(shifts):
    with Session(shifts) as opened:
        yield opened


@pytest.mark.parametrize("name", FILES)
def test_the_key_is_unique(session, name):
    assert repeated_keys(session, name) == []


def test_the_base_views_are_known(session):
    """A query that reads none of them opens no dump."""
    found = session.sql(
        "SELECT table_name FROM information_schema.tables, (FROM records LIMIT 1) "
        "WHERE table_catalog = 'memory' AND table_schema = 'main' AND table_type = 'VIEW'"
    )
    assert set(found["table_name"].to_pylist()) == BASE_VIEWS


def repeated_keys(session, name):
    key = ", ".join(f'"{column}"' for column in FILES[name].key)
    return session.sql(f"SELECT {key} FROM {name} GROUP BY ALL HAVING count(*) > 1").to_pylist()


def test_inputs_are_found_however_the_sql_is_laid_out(shifts, monkeypatch):
    text = "with own as (select 1) select count(*) as n from\n\t_Missions, own -- FROM _nothing"
    monkeypatch.setitem(FILES, "modes", replace(FILES["modes"], text=text))
    with pytest.raises(InputError, match=r"must say: Reads: _missions$"):
        Store(shifts).sql("FROM modes")

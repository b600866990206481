"""What programs may rely on, as data: names, parameters, commands, flags, views and columns.

`python tools/public_interface.py` writes tests/data/public_interface.json. Run it for a release,
after tests/test_exports.py has passed against the file of the release before.
"""

import dataclasses
import importlib
import inspect
import json
import re
import typing
from pathlib import Path
from typing import Any

import click

FILE = Path(__file__).parent.parent / "tests" / "data" / "public_interface.json"
STORE = FILE.with_name("store_format_1")

# None stands for all that the module exports.
MODULES: dict[str, str | None] = {
    "zbms_codec": None,
    "zbms_codec.airgap": "shape unshape shape_many unshape_many all_shapings receive fill "
    "Shaping Reception",
    "zbms_codec.inputs": None,
    "zbms_codec.commissioning": None,
    "zbms_codec.commissioning.formulas": None,
    "zbms_codec.vectors": None,
    "zbms_jru": None,
    "zbms_jru.editions": "edition EDITIONS",
    "zbms_jru.record": "parse_record build_record Record",
    "zbms_jru.record_vectors": "generate_records cover_records",
    "zbms_jru.simulator": "simulate SimulatedDump",
}


def parameters(function: Any) -> list[dict[str, Any]]:
    """The keys behind `**options` count as keyword parameters."""
    found = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.VAR_KEYWORD:
            for options in typing.get_args(each.annotation):
                keys = sorted(getattr(options, "__annotations__", ()))
                found += [{"name": key, "kind": "KEYWORD_ONLY", "optional": True} for key in keys]
            continue
        optional = each.default is not each.empty or each.kind is each.VAR_POSITIONAL
        found.append({"name": each.name, "kind": each.kind.name, "optional": optional})
        if isinstance(each.default, str | int | float):
            found[-1]["default"] = each.default
    return found


def describe(value: Any) -> dict[str, Any]:
    if inspect.isclass(value):
        names = {*dir(value), *getattr(value, "__annotations__", ())}
        if dataclasses.is_dataclass(value):
            names |= {field.name for field in dataclasses.fields(value)}
        inherited = {*dir(tuple), *dir(dict), *dir(Exception)}
        members = {name: getattr(value, name, None) for name in sorted(names - inherited)}
        return {"members": {k: describe(v) for k, v in members.items() if not k.startswith("_")}}
    return {"parameters": parameters(value)} if inspect.isfunction(inspect.unwrap(value)) else {}


def python_names(module_name: str) -> dict[str, Any]:
    module = importlib.import_module(module_name)
    if listed := MODULES[module_name]:
        names = listed.split()
    elif hasattr(module, "__all__"):
        names = module.__all__
    else:
        own = (k for k, v in vars(module).items() if getattr(v, "__module__", "") == module_name)
        names = [name for name in own if not name.startswith("_")]
    return {name: describe(getattr(module, name)) for name in sorted(names)}


def flags(command: click.Command) -> dict[str, Any]:
    """Options by each of their spellings, and arguments by their place."""
    found = {}
    arguments = [param for param in command.params if isinstance(param, click.Argument)]
    for param in command.params:
        entry: dict[str, Any] = {"required": param.required}
        if isinstance(param, click.Option):
            entry["takes_value"] = not param.is_flag
        if isinstance(param.type, click.Choice):
            entry["choices"] = [str(choice) for choice in param.type.choices]
        if isinstance(param.default, str | int | float):
            entry["default"] = param.default
        if isinstance(param, click.Argument):
            found[f"argument {arguments.index(param) + 1}"] = entry
        else:
            found |= dict.fromkeys([*param.opts, *param.secondary_opts], entry)
    return found


def commands() -> dict[str, Any]:
    from zbms_cli.main import zbms

    def below(group: click.Group, prefix: str) -> dict[str, Any]:
        found, context = {}, click.Context(group)
        for name in group.list_commands(context):
            command = group.get_command(context, name)
            assert command is not None
            found[prefix + name] = flags(command)
            if isinstance(command, click.Group):
                found |= below(command, f"{prefix}{name} ")
        return found

    return below(zbms, "")


def views(store: Path) -> dict[str, dict[str, str]]:
    from zbms_jru import Store

    columns = Store(store).sql(
        "SELECT table_name, column_name, data_type FROM information_schema.columns "
        "WHERE NOT starts_with(table_name, '_') ORDER BY table_name, ordinal_position"
    )
    found: dict[str, dict[str, str]] = {}
    for view, column, kind in columns.itertuples(index=False):
        found.setdefault(view, {})[column] = kind
    return found


def rule_ids() -> dict[str, list[str]]:
    from zbms_codec.commissioning import load_profile

    return {name: sorted(load_profile(name).rules) for name in ("etcs", "db", "zbms")}


if __name__ == "__main__":
    content = {
        "python": {module: python_names(module) for module in MODULES},
        "commands": commands(),
        "views": views(STORE),
        "rules": rule_ids(),
    }
    # One line for each name, command and view keeps the file short and its changes readable.
    text = json.dumps(content, indent=1)
    FILE.write_text(re.sub(r"\n {4,}|\n {3}(?=[\]}])", " ", text) + "\n", encoding="utf-8")

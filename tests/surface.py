"""What a release promises, as data. Run under a release's Python, it prints that release's."""

import inspect
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from pebblecheck.verify.cli.main import command

CALLS = [
    "solve --length 4 --pebbles 3 --output legal.txt",
    "construct --length 8",
    "audit legal.txt --optimal",
    "audit legal.txt --pebbles 1",
    "certify --length 3 --pebbles 3 --output proof",
    "check proof",
    "estimate --bits 2048 --bkz 160 --pebbles 12",
    "sweep --length 3 --pebbles 3",
    "verify --list",
    "verify table-2",
]


def public_names():
    """Each name's parameters, as name, kind and default, and a class's attributes."""
    found = {}
    for layer in ("model", "smt", "verify"):
        package = import_module(f"pebblecheck.{layer}")
        for name in package.__all__:
            value = getattr(package, name)
            parameters = [
                [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
                for p in inspect.signature(value).parameters.values()
            ]
            members = dir(value) if isinstance(value, type) else []
            attributes = [a for a in members if a[0] != "_" and not hasattr(Exception, a)]
            found[f"{layer}.{name}"] = {"parameters": parameters, "attributes": attributes}
    return found


def flags():
    """Each flag of each command, with its choices."""
    return {
        name: {
            flag: list(getattr(parameter.type, "choices", []))
            for parameter in each.params
            for flag in parameter.opts + parameter.secondary_opts
            if flag.startswith("-")
        }
        for name, each in command.commands.items()
    }


def outputs():
    program = Path(sys.executable).with_name("pebblecheck")
    with TemporaryDirectory() as folder:
        for call in CALLS:
            done = subprocess.run(
                [program, *call.split(), "--json"], cwd=folder, capture_output=True
            )
            yield call, json.loads(done.stdout)


def keys(value, prefix=""):
    if isinstance(value, list):
        return {key for item in value for key in keys(item, prefix)}
    if isinstance(value, dict):
        return {k for key in value for k in (prefix + key, *keys(value[key], f"{prefix}{key}."))}
    return set()


def surface():
    printed = dict(outputs())
    return {
        "names": public_names(),
        "flags": flags(),
        "keys": {call: sorted(keys(value)) for call, value in printed.items()},
        "claims": [claim["id"] for claim in printed["verify --list"]["claims"]],
    }


if __name__ == "__main__":
    parts = (
        f'"{part}": ' + json.dumps(content).replace("]}, ", "]},\n  ").replace('], "', '],\n   "')
        for part, content in surface().items()
    )
    print("{" + ",\n".join(parts) + "}")

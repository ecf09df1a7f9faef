"""A program written against a release keeps working. surface.py wrote each release's fixture."""

import json
from pathlib import Path

import pytest
from surface import surface

RELEASES = sorted((Path(__file__).parent / "fixtures").glob("released-*.json"))


@pytest.fixture(scope="module")
def today():
    return surface()


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def test_names_and_parameters_remain(released, today):
    for name, old in released["names"].items():
        new = today["names"][name]
        assert set(old["attributes"]) <= set(new["attributes"]), name
        now = {parameter[0]: parameter for parameter in new["parameters"]}
        for position, (parameter, kind, default) in enumerate(old["parameters"]):
            _, new_kind, new_default = now.pop(parameter)
            assert new_kind == kind and default in (None, new_default), (name, parameter)
            if kind == "POSITIONAL_OR_KEYWORD":
                assert new["parameters"][position][0] == parameter, name
        assert all(default or "VAR" in kind for _, kind, default in now.values()), name


def test_flags_remain(released, today):
    for command, flags in released["flags"].items():
        for flag, choices in flags.items():
            assert set(choices) <= set(today["flags"][command][flag]), (command, flag)


def test_json_keys_remain(released, today):
    for call, keys in released["keys"].items():
        assert set(keys) <= set(today["keys"][call]), call


def test_claim_ids_remain(released, today):
    assert set(released["claims"]) <= set(today["claims"])

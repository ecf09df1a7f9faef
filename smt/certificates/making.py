"""Making a certificate: Z3 decides, CaDiCaL must agree and supplies the proof."""

import json
import shutil
from importlib.metadata import version
from pathlib import Path

from ...model import InputError, Schedule
from ...model.auditor import require_legal
from ...model.files import PathLike, scratch_name, write_atomically
from ...model.formats import text
from ..encoding import Formula, encode
from . import export
from .trusted import folder as certificate

TOOLS = ("pebblecheck", "z3-solver", "python-sat", "dratify")


def certificate_files(schedule: Schedule, least_cost: bool = False) -> dict[str, bytes]:
    """The files, already checked, that prove a schedule optimal. ValueError if it is not."""
    from ..bmc import decide

    result = require_legal(schedule)
    cost = result.cost if least_cost else None
    files = {certificate.SCHEDULE: text.write(schedule).encode()}
    for stem, bounds in certificate.refutations(result.depth, cost).items():
        formula = encode(schedule.game, *bounds)
        if decide(formula):
            raise ValueError(f"the schedule is not optimal: Z3 found one of lower {stem}")
        files[f"{stem}.cnf"] = export.dimacs(formula).encode()
        files[f"{stem}.smt2"] = export.smtlib(formula).encode()
        files[f"{stem}.drat"] = _refute(formula)
    manifest = {
        "format": certificate.FORMAT,
        "version": certificate.VERSION,
        "game": schedule.game.to_data(),
        "depth": result.depth,
        "cost": cost,
        "files": {name: certificate.digest(content) for name, content in files.items()},
        "tools": {tool: version(tool) for tool in TOOLS},
    }
    files[certificate.MANIFEST] = json.dumps(manifest, indent=2).encode() + b"\n"
    verdict = certificate.check_files(files.__getitem__)
    if not verdict.valid:
        raise ValueError(f"the certificate would not pass its check: {verdict.cause}")
    return files


def require_vacant(folder: PathLike) -> None:
    path = Path(folder)
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise InputError("already exists; name a new or empty folder", source=str(folder))


def save(files: dict[str, bytes], folder: PathLike) -> None:
    """Write the folder under another name and rename it, so that it is whole or absent."""
    require_vacant(folder)
    target = Path(folder).resolve()
    scratch = scratch_name(target)
    try:
        scratch.mkdir(parents=True)
        for name, content in files.items():
            write_atomically(scratch / name, content)
        if target.exists():
            target.rmdir()
        scratch.rename(target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _refute(formula: Formula) -> bytes:
    from pysat.solvers import Cadical195

    with Cadical195(bootstrap_with=formula.clauses, with_proof=True) as solver:
        if solver.solve():
            raise RuntimeError("CaDiCaL finds a schedule where Z3 found none")
        lines = list(solver.get_proof() or [])
    # CaDiCaL may leave out the empty clause, or go on deleting after it.
    lines = lines[: lines.index("0")] if "0" in lines else lines
    return "\n".join([*lines, "0", ""]).encode()

"""Optimality certificates and how they are checked, with no solver. See docs/certificates.md."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ....model import Game, InputError, audit, parse_schedule
from ....model.files import MAX_FILE_BYTES, PathLike, decode, quoted, read_bytes
from ....model.formats import json_text, versioned
from ...encoding import encode
from ...supervision.limits import DEFAULT_LIMITS, Limits, supervised
from .. import export

FORMAT = "pebblecheck-certificate"
VERSION = 1
KEYS = ("format", "version", "game", "depth", "cost", "files", "tools")
MANIFEST = "manifest.json"
SCHEDULE = "schedule.txt"
SUFFIXES = (".cnf", ".smt2", ".drat")


@dataclass(frozen=True)
class CertificateCheck:
    """If valid, `depth` is the game's least, and `cost`, unless None, the least at that depth.

    Otherwise `cause` says what is wrong, and the other fields are None.
    """

    valid: bool
    game: Game | None = None
    depth: int | None = None
    cost: int | None = None
    cause: str | None = None


def refutations(depth: int, cost: int | None) -> dict[str, tuple[int, int | None]]:
    """The depth and cost bounds that must be shown impossible, by the stem of their files."""
    if cost is None:
        return {"depth": (depth - 1, None)}
    return {"depth": (depth - 1, None), "cost": (depth, cost - 1)}


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def check(folder: PathLike, *, limits: Limits | None = DEFAULT_LIMITS) -> CertificateCheck:
    """Check the certificate in a folder. InputError means that there is no such folder."""
    if not Path(folder).is_dir():
        raise InputError("not a folder", source=str(folder))
    [verdict] = supervised(limits, _check_folder, folder)
    return verdict


def _check_folder(folder: PathLike) -> Iterator[CertificateCheck]:
    from .proof import MAX_PROOF_BYTES

    def read(name: str) -> bytes:
        path = Path(folder, name)
        if path.is_symlink():
            raise InputError("a link; a certificate's files must lie in its folder")
        if not path.is_file():
            raise InputError("the file is missing")
        return read_bytes(path, MAX_PROOF_BYTES if name.endswith(SUFFIXES) else MAX_FILE_BYTES)

    yield check_files(read)


def check_files(read: Callable[[str], bytes]) -> CertificateCheck:
    """Check a certificate whose files `read` supplies. It is only asked for the fixed names."""
    from .proof import check_refutation

    try:
        with _blaming(MANIFEST):
            game, depth, cost, digests = _manifest(read(MANIFEST))
        files = {}
        for name, expected in digests.items():
            with _blaming(name):
                files[name] = read(name)
                if digest(files[name]) != expected:
                    raise InputError("its SHA-256 hash is not the manifest's")
        with _blaming(SCHEDULE):
            _check_schedule(files[SCHEDULE], game, depth, cost)
        for stem, bounds in refutations(depth, cost).items():
            with _blaming(MANIFEST):
                formula = encode(game, *bounds)
            # The proof is checked against the rebuilt formula. The shipped ones must match it
            # too, or an outside tool would be checking something else.
            for suffix, write in ((".cnf", export.dimacs), (".smt2", export.smtlib)):
                if files[stem + suffix] != write(formula).encode():
                    raise InputError("not the formula of this game", source=stem + suffix)
            with _blaming(f"{stem}.drat"):
                check_refutation(formula.clauses, formula.variables, files[f"{stem}.drat"])
    except InputError as error:
        return CertificateCheck(False, cause=str(error))
    return CertificateCheck(True, game, depth, cost)


def _manifest(content: bytes) -> tuple[Game, int, int | None, dict[str, Any]]:
    document = json_text.parse(decode(content))
    manifest, lines = versioned.read_envelope(document, FORMAT, VERSION, KEYS), document.key_lines
    fields = versioned.read_game_fields(manifest.get("game"), lines)
    if "length" not in fields:
        raise InputError("the game has no length", lines.get("game"))
    depth, cost, digests = manifest.get("depth"), manifest.get("cost"), manifest.get("files")
    if type(depth) is not int or not (cost is None or type(cost) is int):
        raise InputError("depth and cost must be whole numbers", lines.get("depth"))
    names = {SCHEDULE} | {stem + suffix for stem in refutations(depth, cost) for suffix in SUFFIXES}
    if not isinstance(digests, dict):
        raise InputError('"files" must map each file to its hash', lines.get("files"))
    for name in sorted(names ^ digests.keys()):
        problem = "is not listed" if name in names else "is not one of a certificate's files"
        raise InputError(f"{quoted(name)} {problem}", lines.get(name, lines.get("files")))
    return Game(**fields), depth, cost, digests


def _check_schedule(content: bytes, game: Game, depth: int, cost: int | None) -> None:
    file = parse_schedule(content, "text")
    if file.schedule.game != game:
        raise InputError(f"it is for {file.schedule.game}, but the manifest has {game}")
    result = audit(file.schedule)
    if broken := result.violation:
        line = file.lines[broken.step - 1] if broken.step else None
        raise InputError(f"illegal at step {broken.step}: {broken.message}", line)
    for name, stated, found in (("depth", depth, result.depth), ("cost", cost, result.cost)):
        if stated not in (None, found):
            raise InputError(f"its {name} is {found}, but the manifest has {stated}")


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.line, name) from None
    except ValueError as error:
        raise InputError(str(error), source=name) from None

"""The entry point, and the one place where errors become messages and exit codes."""

import io
import os
import signal
import sys
from typing import Any

import click

from ...smt import LimitReached
from . import auditing, certificates, estimating, plotting, searching, sweeping, verifying
from .terminal import BAD_INPUT, INTERRUPTED, NO_VERDICT, warn


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            code = super().invoke(ctx)
        except LimitReached as stop:
            warn(f"{stop}, with no verdict")
            code = NO_VERDICT
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or the final flush fails again
            code = 141
        except OSError as error:
            warn(f"{error.filename}: {error.strerror}" if error.filename else str(error))
            code = BAD_INPUT
        except ValueError as error:
            warn(str(error))
            code = BAD_INPUT
        except KeyboardInterrupt:
            warn("interrupted")
            code = INTERRUPTED
        ctx.exit(code)


@click.group(
    cls=_Commands,
    commands=[
        verifying.verify,
        auditing.audit,
        searching.solve,
        searching.construct,
        certificates.certify,
        certificates.check,
        estimating.estimate,
        sweeping.sweep,
        plotting.plot,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit codes: 0 yes, 1 no, 2 bad usage or input, 3 stopped at a limit with no verdict.",
)
@click.version_option(package_name="pebblecheck", message="pebblecheck %(version)s")
def command() -> None:
    """Audit, solve and certify parallel spooky pebble games, and check arXiv:2510.08432."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as for Ctrl-C
    command(prog_name="pebblecheck")

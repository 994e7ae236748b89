"""The command line: arguments in, tables out."""

from __future__ import annotations

import io
import sys
from typing import Annotated

import typer

from wedgekit.geometry.errors import InputError
from wedgekit.version import __version__

from . import analysis, cases, studies, surveys
from .terminal import tell


def _version(asked: bool) -> None:
    if asked:
        print(f"wedgekit {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    """Rock slope stability, from a joint survey to stereonets, wedges, anchors and a report.

    Angles are degrees, and a plane is dip/dip direction. To see it work:

    \b
    wedgekit analyze example:road-cut --face 65/185 --height 20 --friction 30 -o report.html
    """


_COMMANDS = (
    analysis.analyze,
    surveys.read,
    surveys.stereonet,
    surveys.sets,
    surveys.kinematics,
    cases.wedge,
    cases.plane,
    cases.new,
    cases.solve,
    studies.sweep,
    studies.support,
    studies.reliability,
    studies.quake,
    studies.verify,
)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input exits with 2, and Ctrl-C with 130."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # on Windows, a pipe would otherwise choke on Greek letters
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = sys.argv[1:] if arguments is None else arguments
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    # Building every command's options would be a tenth of the time of a short run.
    for command in [command for command in _COMMANDS if [command.__name__] == arguments[:1]] or _COMMANDS:
        app.command()(command)
    try:
        app(arguments, prog_name="wedgekit")
    except InputError as error:
        tell(f"error: {error}")
        sys.exit(2)

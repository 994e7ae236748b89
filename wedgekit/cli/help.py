"""Prints a command's options in groups, with the usual ones first."""

from inspect import unwrap
from typing import Any

from typer.core import TyperCommand, TyperOption

#: These come first, whichever group they belong to. So does each option that is in no group.
_USUAL = {"face", "height", "friction", "cohesion", "water", "kh", "target", "capacity", "bond"}


class GroupedHelp(TyperCommand):
    """A command whose function has been through `with_groups`, which gives each option the title of its group."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        assert self.callback is not None
        titles = unwrap(self.callback, stop=lambda function: hasattr(function, "titles")).titles
        groups: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if (record := parameter.get_help_record(ctx)) is not None:
                title = "Options" if parameter.name in _USUAL else titles.get(parameter.name, "Options")
                groups.setdefault(title if isinstance(parameter, TyperOption) else "Arguments", []).append(record)
        for title, records in groups.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)

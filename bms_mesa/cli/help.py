"""`--help`, with the commands and the flags in groups."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

from bms_mesa.configuration.options import GROUPS

RUNS, OUTPUT = "Runs", "Output"


class Grouped(TyperCommand):
    def format_options(self, context: Any, formatter: Any) -> None:
        groups: dict[str, list[Any]] = {name: [] for name in ("Arguments", *GROUPS, RUNS, OUTPUT)}
        for parameter in self.get_params(context):
            if record := parameter.get_help_record(context):
                usual = "Arguments" if parameter.param_type_name == "argument" else OUTPUT
                groups[getattr(parameter, "rich_help_panel", None) or usual].append(record)
        for name, records in groups.items():
            if records:
                with formatter.section(name):
                    formatter.write_dl(records)


class GroupedCommands(TyperGroup):
    def format_commands(self, context: Any, formatter: Any) -> None:
        """Each with its first paragraph in full."""
        groups: dict[str, list[tuple[str, str]]] = {}
        width = max(map(len, self.commands))
        for name, command in self.commands.items():
            summary = " ".join(str(command.help).split("\n\n")[0].split())
            groups.setdefault(getattr(command, "rich_help_panel", ""), []).append(
                (name.ljust(width), summary)
            )
        for title, records in groups.items():
            with formatter.section(title):
                formatter.write_dl(records)

"""`--help`, with the flags in groups."""

from typing import Any

from typer.core import TyperCommand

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

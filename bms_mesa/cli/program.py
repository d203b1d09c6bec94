"""The commands, gathered into one program."""

from typing import Annotated

import typer

from bms_mesa.cli.app import app
from bms_mesa.cli.batch import batch
from bms_mesa.cli.fixation import fixation
from bms_mesa.cli.help import Grouped, GroupedCommands
from bms_mesa.cli.invade import invade
from bms_mesa.cli.paper import paper
from bms_mesa.cli.phase import phase
from bms_mesa.cli.plot import plot
from bms_mesa.cli.run import run
from bms_mesa.cli.theory import critical_ratio, rare_mutation, replicator
from bms_mesa.cli.threshold import threshold
from bms_mesa.cli.tournament import tournament
from bms_mesa.version import __version__

program = typer.Typer(
    cls=GroupedCommands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"bms-mesa {__version__}")
        raise typer.Exit


@program.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Evolutionary games on lattices and networks."""


_COMMANDS = {
    "Simulate": (run, batch, app),
    "Measure": (phase, threshold, fixation, invade),
    "Compute exactly": (tournament, critical_ratio, replicator, rare_mutation),
    "Publish": (plot, paper),
}
for _group, _commands in _COMMANDS.items():
    for _command in _commands:
        program.command(cls=Grouped, rich_help_panel=_group)(_command)

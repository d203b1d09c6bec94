"""The links with which a run ends, where they change or have a state."""

from typing import NamedTuple

from numpy.typing import NDArray

from bms_mesa.arrays import Floats
from bms_mesa.configuration.config import Config
from bms_mesa.populations.base import Links, Population
from bms_mesa.populations.changing import Rewired
from bms_mesa.runs.state import State
from bms_mesa.user_code.own_code import own_code


class FinalLinks(NamedTuple):
    """As plain arrays, by the names that a stored result has for them."""

    arrays: dict[str, NDArray]

    @staticmethod
    def of(state: State) -> "FinalLinks":
        arrays: dict[str, NDArray] = {
            f"state-{n}": values for n, values in state.link_state.items()
        }
        if state.rewired:
            arrays |= state.rewired.links()._asdict()
        if state.rewired and state.rewired.weights:
            arrays["weights"] = state.rewired.weights.whole
        return FinalLinks(arrays)

    def on(self, config: Config, origin: Population) -> tuple[Rewired | None, dict[str, Floats]]:
        """For `State.with_links`."""
        arrays, rewired = self.arrays, None
        if "around" in arrays:
            rewired = Rewired(
                origin, Links(arrays["first"], arrays["around"]), arrays.get("weights")
            )
        return rewired, {n: arrays[f"state-{n}"] for n in own_code(config).declared.link_state}


def archived(links: dict[int, FinalLinks]) -> dict[str, NDArray]:
    return {f"links-{run}-{n}": a for run, one in links.items() for n, a in one.arrays.items()}


def links_in(archive: dict[str, NDArray]) -> dict[int, FinalLinks]:
    """By run."""
    links: dict[int, FinalLinks] = {}
    for key, array in archive.items():
        if key.startswith("links-"):
            _, run, name = key.split("-", 2)
            links.setdefault(int(run), FinalLinks({})).arrays[name] = array
    return links

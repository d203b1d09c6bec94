"""Mesa's own page and grid drawing, as the app's yardstick. The engine is the fast one too."""

from mesa.visualization import SolaraViz, make_space_component
from mesa.visualization.components import AgentPortrayalStyle

import bms_mesa as bms
from bms_mesa.app import stay_offline


class DrawnModel(bms.BMSModel):
    """Agents only to be drawn, so that their own speed does not count against Mesa."""

    def step(self) -> None:
        if self.current_step == 0:
            self._fast = bms.FastBMSModel(self.config, run_seed=self.run_seed)
        self._fast.fast_forward(1)
        self.restore(self._fast.state())


def portray(agent: bms.BMSAgent) -> AgentPortrayalStyle:
    return AgentPortrayalStyle(color=bms.plots.COLORS[agent.strategy.code], marker="s", size=8)


stay_offline()
page = SolaraViz(
    DrawnModel(noise=0.1, run_seed=1), components=[make_space_component(portray)], play_interval=20
)

"""The app's lattice and curves in Mesa's own page: solara run recipes/with_mesa/solara_viz.py"""

from mesa.visualization import Slider, SolaraViz

import bms_mesa as bms
from bms_mesa.app import CurvesView, LatticeView, stay_offline

stay_offline()

page = SolaraViz(
    bms.BMSModel(size=40, noise=0.1, run_seed=1),
    components=[LatticeView, CurvesView],
    model_params={"size": 40, "noise": Slider("Noise", 0.1, 0.0, 0.5, 0.01), "run_seed": 1},
    name="Memory-one strategies",
)

"""Sweep `BMSModel` with Mesa's own `batch_run`, on two processes."""

import mesa
import pandas as pd

import bms_mesa as bms

if __name__ == "__main__":  # each process imports this file
    rows = mesa.batch_run(
        bms.BMSModel,
        # Seeds go by run_seed and run: Mesa 3.4 and later replace a swept seed or rng with None.
        {"size": 20, "noise": [0, 0.1], "run_seed": 1, "run": range(3)},
        max_steps=30,
        data_collection_period=1,  # with any other period, some versions drop the last step
        number_processes=2,
        display_progress=False,
    )
    table = pd.DataFrame(rows).sort_values(["noise", "run", "step"])
    print(table[table["step"] == 30].groupby("noise")["cooperation"].mean().round(4))

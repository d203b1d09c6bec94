from .curves import frequencies as frequencies
from .fixation import fixation_probability as fixation_probability
from .game_plots import games as games, winners as winners
from .lattices import lattice as lattice, snapshots as snapshots
from .maps import phase as phase
from .measurements import (
    cluster_sizes as cluster_sizes,
    clusters as clusters,
    correlation as correlation,
    extinction_times as extinction_times,
    fixation_times as fixation_times,
    interface_density as interface_density,
    invasion as invasion,
    shares_by_degree as shares_by_degree,
)
from .palette import COLORS as COLORS
from .publishing import save as save
from .thresholds import extinction_threshold as extinction_threshold
from .well_mixed import rare_mutation as rare_mutation, replicator as replicator

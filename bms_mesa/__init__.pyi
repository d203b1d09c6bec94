from . import plots as plots
from .analysis.invasion import invade as invade
from .analysis.lifetimes import (
    extinction_times as extinction_times,
    fixation_times as fixation_times,
)
from .analysis.phases import phase as phase
from .analysis.spatial import (
    cluster_sizes as cluster_sizes,
    clusters as clusters,
    correlation as correlation,
    interface_density as interface_density,
    shares_by_degree as shares_by_degree,
)
from .analysis.thresholds import extinction_threshold as extinction_threshold
from .cell import Cell as Cell, Link as Link, World as World
from .configuration.config import Config as Config
from .ensembles.result import Result as Result
from .ensembles.simulation import simulate as simulate
from .errors import BMSWarning as BMSWarning, InputError as InputError
from .fixation.probability import fixation_probability as fixation_probability
from .games.classification import classify as classify
from .games.matrix import MatrixGame as MatrixGame
from .games.payoffs import GAMES as GAMES, Game as Game
from .games.strategies import (
    ALLC as ALLC,
    ALLD as ALLD,
    STRATEGIES as STRATEGIES,
    Strategy as Strategy,
)
from .imitation.arithmetic import fermi as fermi
from .model.agent import BMSAgent as BMSAgent
from .model.agents_model import BMSModel as BMSModel
from .model.fast_model import FastBMSModel as FastBMSModel
from .model.schedule import SimultaneousActivation as SimultaneousActivation
from .populations.files.reading import read_network as read_network
from .starts.files import read_lattice as read_lattice
from .storage.lattice_files import write_lattice as write_lattice
from .sweeps.loading import load as load
from .sweeps.running import sweep as sweep
from .sweeps.stored import Sweep as Sweep
from .theory.coalescence import critical_ratio as critical_ratio
from .theory.pairings import (
    tournament as tournament,
    tournament_coefficients as tournament_coefficients,
    tournament_ranking as tournament_ranking,
    tournament_winners as tournament_winners,
)
from .theory.well_mixed import rare_mutation as rare_mutation, replicator as replicator
from .user_code.declarations import table as table
from .user_code.decorators import game as game, rule as rule, schedule as schedule
from .version import __version__ as __version__

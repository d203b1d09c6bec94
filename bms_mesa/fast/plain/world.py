"""All that the plain path reads and writes."""

from bms_mesa.arrays import Bytes, Floats, Indices, Ints, Key
from bms_mesa.compiling.structs import UNUSED, Changing, Struct
from bms_mesa.fast.turn_draws import Modulus

TOTALISTIC, GROUPS, PAIRS, WITHOUT_TABLES = range(4)  # kinds of `Payoffs`, as in `scoring/`


class Adjacency(Struct):
    """Cell c has the neighbors around[first[c]:stop[c]]. Weights are whole numbers."""

    cells: int
    complete: bool  # everyone neighbors everyone, and no links are listed
    side: int  # of a lattice, or 0
    common_degree: int  # if links are listed and all cells have as many; or 0
    first: Indices
    stop: Indices
    around: Indices
    by_degree: Indices  # passes take cells in this order, so that loops have foreseen lengths
    is_weighted: bool = False
    units: float = 1.0  # this many make a weight of 1
    weights: Ints = UNUSED  # by place in `around`: what that neighbor weighs for the cell
    weights_back: Ints = UNUSED  # what the cell weighs for that neighbor
    running_sums: Ints = UNUSED  # of a cell's `weights`, with room to read a vector at the end


class LinkState(Struct):
    """The user's numbers on the links, by place in `Adjacency.around` and then by name."""

    width: int
    values: Floats
    next_values: Floats  # as a rule sees those of its own cell
    first_values: Floats  # of a new link, by name


class Rewiring(Struct):
    """See `rewiring.py`."""

    is_on: bool
    moves_role_models: bool = False  # since they are the neighbors
    room_ends: Indices = UNUSED  # by cell
    changes: Ints = UNUSED  # by cell: how often its links have changed
    places: int = 0  # in `Adjacency.around`
    taken: Changing[int] = 0  # of those
    is_full: Changing[bool] = False
    total_weight: Changing[int] = 0


class Payoffs(Struct):
    """A cell's *situation* is a number for its degree, cooperating neighbors and action."""

    kind: int
    is_own: bool  # the hook `call_game` computes them
    strategies: int
    has_actions: bool
    is_tallied: bool  # they come from `Cells.tallies`, in place of situations and totals
    extra_game: bool  # a cell has one game more than it has neighbors
    average: bool
    first_situation: Indices = UNUSED  # by degree
    cooperators: Indices = UNUSED  # this and the next two are by situation
    reply: Bytes = UNUSED  # the bit of a strategy's code that answers it
    table: Floats = UNUSED
    units: float = 1.0  # GROUPS and PAIRS sum whole numbers, of which this many make 1
    whole: Ints = UNUSED  # a group's share by its head's situation, or the flat matrix
    fee: int = 0
    pot: int = 0  # what a group makes of a fee
    highest: float = 0.0  # no game pays more
    for_the_mean: Floats = UNUSED  # the column `payoff`
    cooperation: Floats = UNUSED  # by pair of strategies, if the column counts moves
    counts_moves: bool = True
    cooperating: Bytes = UNUSED  # or else by strategy: whether the column counts it


class Dynamics(Struct):
    """Probabilities are thresholds for draws."""

    noise: int
    noisy: bool
    stochastic: bool
    even_split: int  # what such a neighborhood counts as: 0, 1 or `FORCED`
    obedient: bool  # nothing makes ALLC defect or ALLD cooperate
    previous: bool  # imitation compares the last round
    remembers: bool
    memory: float
    score_grid: float
    mutates: bool
    mutation: int
    mutants: Bytes
    mutant_count: int
    watches: bool = False  # a step ends at the turn at which a strategy has no cell or all
    watched: int = 0


class Imitation(Struct):
    """For the shortcuts."""

    takes_best: bool
    random_tie: bool
    compares_one_neighbor: bool
    is_fermi: bool
    temperature: float
    gain_bounds: Floats
    spread: float
    games_of_both: bool
    selection: float
    includes_itself: bool  # in the draw by fitness
    lottery_ends: Floats  # of each cell's stretch


class Cells(Struct):
    """Where everyone neighbors everyone, `situations` and `totals` are by action or strategy."""

    strategies: Bytes
    next_strategies: Bytes
    actions: Bytes
    situations: Indices
    totals: Ints
    tallies: Ints  # by cell and role: the whole weight of the neighbors that have it
    scores: Floats  # as of the last step, or of the round that imitation compares
    counts_around: bool  # whether the next is kept, as it is for a function that calls `count`
    around: Indices  # by cell and strategy: how many neighbors have it
    state_width: int
    state: Floats  # the user's, by cell and then by name
    next_state: Floats  # the same, as a rule's own cell sees it
    payoffs: Floats  # of a user's game, as they were last recorded


class Census(Struct):
    counts: Ints  # by strategy
    pairs: Ints  # of neighbors, by their two strategies
    earliest: Ints  # by action or strategy: no earlier cell has it
    cooperators: Changing[int] = 0
    games: Changing[int] = 0  # each is counted once for each player
    by_cooperators: Changing[int] = 0  # of those games
    mutual: Changing[int] = 0  # of those, against a cooperator
    decided_at: Changing[int] = 0  # the turns that it took the watched strategy in this step


class Block(Struct):
    """Draws by purpose, for `BLOCK` cells or turns at a time."""

    cells: Ints
    role_model: Ints
    adoption: Ints
    mutation: Ints
    noise: Ints
    neighborhood: Ints
    others: Ints  # the neighbors that `role_model` picks
    lottery_keys: Ints


class Clock(Struct):
    step: Changing[int] = 0
    key: Changing[Key] = Key(0)  # of the step's draws
    live: Changing[bool] = False  # scores are those of the population as it stands
    turn: Changing[int] = 0  # at which a rule is called, with its first two draws
    first_draw: Changing[int] = 0
    second_draw: Changing[int] = 0
    drawn: Changing[int] = 0


class Progress(Struct):
    """Of a user's schedule, through one step."""

    order: Indices  # the cells, as they were last shuffled
    step_key: Changing[Key] = Key(0)
    key: Changing[Key] = Key(0)  # of its own draws
    drawn: Changing[int] = 0  # this and the next four count what it has asked for
    turn_lists: Changing[int] = 0
    shuffles: Changing[int] = 0
    single_turns: Changing[int] = 0
    passes: Changing[int] = 0
    block_start: Changing[int] = 0  # the first single turn whose draws are in the block; or −1


class Own(Struct):
    """What the user's functions declare."""

    parameters: Floats  # a built-in rule's follow them
    shared: Floats
    shared_count: int
    column_places: Ints  # in a cell's state: the numbers whose mean is recorded
    column_count: int


class Fault(Struct):
    """What compiled code leaves behind when a function fails. See `functions/faults.py`."""

    site: Changing[int] = 0  # the function and its line
    what: Changing[int] = 0
    detail: Changing[int] = 0
    kind: Changing[int] = 0  # this and the next two are the offending value
    whole: Changing[int] = 0
    real: Changing[float] = 0.0


class World(Struct):
    adjacency: Adjacency  # whom cells play
    role_models: Adjacency  # whom they may copy
    followers: Adjacency  # who may copy them
    link_state: LinkState
    rewiring: Rewiring
    payoffs: Payoffs
    dynamics: Dynamics
    imitation: Imitation
    cells: Cells
    census: Census
    block: Block
    clock: Clock
    progress: Progress
    own: Own
    fault: Fault
    modulus: Modulus

"""The populations that have a name, and the options of each."""

NEIGHBORS = {"moore": 8, "von-neumann": 4, "hexagonal": 6, "honeycomb": 3}
OPTIONS_OF = {
    "lattice": ("size", "neighborhood", "boundary"),
    "complete": ("nodes",),
    "ring": ("nodes", "degree"),
    "small-world": ("nodes", "degree", "rewiring"),
    "regular": ("nodes", "degree"),
    "random": ("nodes", "degree"),
    "scale-free": ("nodes", "degree"),
}
POPULATION_OPTIONS = tuple(dict.fromkeys(name for names in OPTIONS_OF.values() for name in names))
GENERATED = tuple(name for name, options in OPTIONS_OF.items() if "degree" in options)
ROLE_MODELS = "none", "everyone", *NEIGHBORS, *GENERATED

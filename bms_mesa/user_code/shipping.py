"""A user's own code, packed for workers that cannot import it."""

import sys

import cloudpickle

from bms_mesa.compiling.fingerprint import Fingerprints, is_installed
from bms_mesa.errors import InputError


def packed(thing: object, what: str) -> bytes:
    """With the code of the user's modules that it refers to. Libraries are only named."""
    walk = Fingerprints(opened=(), closed=("bms_mesa",))
    walk.of(thing)
    names = walk.modules - cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[n] for n in names if n in sys.modules and not is_installed(n)]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(thing))
    except Exception as error:
        raise InputError(
            f"{what} refers to something that cannot be sent to a worker: {error}. Create that "
            "inside its code, or run with workers=1."
        ) from None
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)

"""A user's subclass of `BMSAgent`, as jobs carry it and results name it."""

import pickle
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from bms_mesa.errors import InputError
from bms_mesa.machine.fingerprint import had_digest, own_code_digest, source_of
from bms_mesa.reading.code import read_code


@dataclass(frozen=True)
class OwnAgent:
    name: str
    digest: str  # of its code, with the helpers and the globals that it uses
    source: str = field(compare=False)
    kind: Any = field(default=None, compare=False)  # None once it has been stored

    @staticmethod
    def read(agent_class: Any) -> "OwnAgent | None":
        """From a class, or from text such as agents.py:Loyal."""
        if agent_class is None or isinstance(agent_class, OwnAgent):
            return agent_class
        from bms_mesa.model.agents_model import read_agent_class

        if isinstance(agent_class, str):
            agent_class = read_code("agent_class", agent_class)
        kind = read_agent_class(agent_class)
        return OwnAgent(kind.__name__, own_code_digest(kind), source_of(kind), kind)

    @staticmethod
    def stored(facts: dict[str, str] | None) -> "OwnAgent | None":
        return OwnAgent(facts["name"], facts["digest"], facts["source"]) if facts else None

    def continuing(self, stored: "OwnAgent | None") -> "OwnAgent":
        """With the stored class's digest, if that is an older one of this very code."""
        if stored and stored.digest != self.digest and had_digest(stored.digest, self.require()):
            return replace(self, digest=stored.digest)
        return self

    def facts(self) -> dict[str, str]:
        return {"name": self.name, "digest": self.digest, "source": self.source}

    def require(self) -> Any:
        if self.kind is None:
            raise InputError(
                f"This computes the run again, which needs the class {self.name}; a stored result "
                "only names it. Call bms.simulate with that agent_class and the result's seed."
            )
        return self.kind

    @cached_property
    def _packed(self) -> bytes:
        from bms_mesa.machine.shipping import packed

        return packed(self.kind, f"The class {self.name}")

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpacked, (self.name, self.digest, self.source, self._packed)


def _unpacked(name: str, digest: str, source: str, packed: bytes) -> OwnAgent:
    return OwnAgent(name, digest, source, pickle.loads(packed))

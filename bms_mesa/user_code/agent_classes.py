"""A user's subclass of `BMSAgent`, as jobs carry it and results name it."""

import pickle
from dataclasses import dataclass, field, replace
from functools import cached_property

from bms_mesa.compiling.fingerprint import had_digest, own_code_digest, source_of
from bms_mesa.errors import InputError, shown
from bms_mesa.user_code.loading import read_code


def read_agent_class(given: object) -> type:
    """`BMSAgent` marks itself, since this package lies below the models."""
    if not (isinstance(given, type) and hasattr(given, "_is_bms_agent")):
        raise InputError(f"agent_class must subclass bms.BMSAgent; got {shown(given)}.")
    return given


@dataclass(frozen=True)
class AgentClass:
    name: str
    digest: str  # of its code, with the helpers and the globals that it uses
    source: str = field(compare=False)
    kind: type | None = field(default=None, compare=False)  # None once it has been stored

    @staticmethod
    def read(agent_class: object) -> "AgentClass | None":
        """From a class, or from text such as agents.py:Loyal."""
        if agent_class is None or isinstance(agent_class, AgentClass):
            return agent_class
        if isinstance(agent_class, str):
            agent_class = read_code("agent_class", agent_class)
        kind = read_agent_class(agent_class)
        return AgentClass(kind.__name__, own_code_digest(kind), source_of(kind), kind)

    @staticmethod
    def stored(facts: dict[str, str] | None) -> "AgentClass | None":
        return AgentClass(facts["name"], facts["digest"], facts["source"]) if facts else None

    def continuing(self, stored: "AgentClass | None") -> "AgentClass":
        """With the stored class's digest, if that is an older one of this very code."""
        if stored and stored.digest != self.digest and had_digest(stored.digest, self.require()):
            return replace(self, digest=stored.digest)
        return self

    def facts(self) -> dict[str, str]:
        return {"name": self.name, "digest": self.digest, "source": self.source}

    def require(self) -> type:
        if self.kind is None:
            raise InputError(
                f"This computes the run again, which needs the class {self.name}; a stored result "
                "only names it. Call bms.simulate with that agent_class and the result's seed."
            )
        return self.kind

    @cached_property
    def _packed(self) -> bytes:
        from bms_mesa.user_code.shipping import packed

        return packed(self.kind, f"The class {self.name}")

    def __reduce__(self) -> tuple[object, ...]:
        return _unpacked, (self.name, self.digest, self.source, self._packed)


AgentClassLike = type | str | AgentClass  # text is like "agents.py:Loyal"


def _unpacked(name: str, digest: str, source: str, packed: bytes) -> AgentClass:
    return AgentClass(name, digest, source, pickle.loads(packed))

"""A second copy of a loop, for a common case.

    if matches(world):
        loop(fixed(world))
    else:
        loop(world)

`fixed` puts constants in place of the fields that `matches` has tested. The optimizer then drops
the branches that cannot be taken and frees their registers, and the source stays one loop.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic


def special_case(**values: Any) -> tuple[Any, Any]:
    """`matches` and `fixed`, for named tuples within a named tuple that have these fields."""

    def fields(context: Any, group: Any) -> Any:
        for outer, part in enumerate(group):
            for inner, name in enumerate(getattr(part, "fields", ())):
                if name in values:
                    yield (
                        [outer, inner],
                        context.get_constant(part[inner], values[name]),
                        part[inner],
                    )

    @intrinsic
    def matches(typing: Any, group: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
            result = context.get_constant(types.boolean, True)
            for place, constant, kind in fields(context, group):
                compare = builder.fcmp_ordered if kind == types.float64 else builder.icmp_signed
                same = compare("==", builder.extract_value(given[0], place), constant)
                result = builder.and_(result, same)
            return result

        return types.boolean(group), emit

    @intrinsic
    def fixed(typing: Any, group: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
            result = given[0]
            for place, constant, _ in fields(context, group):
                result = builder.insert_value(result, constant, place)
            return result

        return group(group), emit

    return matches, fixed

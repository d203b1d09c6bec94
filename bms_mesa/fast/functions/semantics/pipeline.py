"""Numba's pipeline, with the passes that keep Python's meaning.

    bytecode → rewrites → types → origins and checks → machine code with our operators and calls

`rewrites` and `fermi_shortcut` change the untyped code. `origins` finds which numbers are NumPy's,
and `checks` refuses what cannot be kept. `operators` and `calls` emit the machine code.
"""

from collections.abc import Iterator
from types import FunctionType
from typing import Any

from numba import njit, types
from numba.core import ir, ir_utils, typed_passes, untyped_passes
from numba.core.compiler import StateDict
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass

from bms_mesa.compiling.decorators import PartCompiler
from bms_mesa.fast.functions.semantics import rewrites
from bms_mesa.fast.functions.semantics.checks import Checks
from bms_mesa.fast.functions.semantics.fermi_shortcut import shorten_fermi_comparisons
from bms_mesa.fast.functions.semantics.origins import Origins, plain_type
from bms_mesa.fast.functions.semantics.refusals import refusal
from bms_mesa.fast.functions.semantics.stopping import StoppableLowering

_OPTIONS = {"boundscheck": True, "error_model": "python", "forceinline": True, "_nrt": True}
_OPTIONS |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def jit(function: FunctionType) -> Any:
    """Compile it for other compiled code."""
    vars(function)["passed"] = {}  # by parameter, the `origins` of what callers give it
    return njit(**_OPTIONS, pipeline_class=_Compiler)(function)


class _Pass(FunctionPass):
    def __init__(self) -> None:
        super().__init__()


@register_pass(mutates_CFG=False, analysis_only=False)
class _Rewrite(_Pass):
    _name = "bms_rewrite"

    def run_pass(self, state: StateDict) -> bool:
        code = state.func_ir
        for rewrite in (
            _refuse_unkeepable,
            rewrites.check_calls_of_helpers,
            rewrites.spell_out_operators,
            rewrites.make_negative_powers_floats,
            rewrites.widen_conversions,
            rewrites.guard_unset_names,
            shorten_fermi_comparisons,
            rewrites.check_results,
        ):
            code._definitions = ir_utils.build_definitions(code.blocks)
            rewrite(code)
        code._definitions = ir_utils.build_definitions(code.blocks)
        return True


def _refuse_unkeepable(code: ir.FunctionIR) -> None:
    """Before Numba folds these calls away."""
    calls = [statement.value for _, statement in rewrites.expressions(code, "call")]
    functions = [rewrites.known_value(code, call.func) for call in calls]
    for call, function in zip(calls, functions, strict=True):
        if function is isinstance or function is type:
            raise refusal(call.loc, "Compiled numbers do not have Python's types.")


@register_pass(mutates_CFG=False, analysis_only=False)
class _AdoptInnerFunctions(_Pass):
    """Numba compiles a lambda that is passed around by itself, with its usual pipeline."""

    _name = "bms_inner_functions"

    def run_pass(self, state: StateDict) -> bool:
        outer = state.func_id.func
        inner = [code for code in outer.__code__.co_consts if hasattr(code, "co_code")]
        for block in state.func_ir.blocks.values():
            for statement in block.find_insts(ir.Assign):
                if not isinstance(statement.value, ir.Global):
                    continue
                function = getattr(statement.value.value, "py_func", None)
                if function and any(function.__code__ == code for code in inner):
                    function.numbered = getattr(outer, "numbered", None)
                    statement.value.value = jit(function)
        return True


def _sources(code: ir.FunctionIR, variable: ir.Var, seen: set[str]) -> Iterator[ir.Var]:
    """The variables whose values reach this one unchanged."""
    if not isinstance(variable, ir.Var) or variable.name in seen:
        return
    seen.add(variable.name)
    yield variable
    for value in code._definitions[variable.name]:
        if isinstance(value, ir.Var):
            yield from _sources(code, value, seen)
        elif isinstance(value, ir.Expr) and value.op in ("cast", "phi"):
            for source in value.incoming_values if value.op == "phi" else [value.value]:
                yield from _sources(code, source, seen)


def _refuse_truth_among_numbers(
    code: ir.FunctionIR, type_of: dict[str, types.Type], check: Any
) -> None:
    """In a variable that may also hold a code, Numba would turn True into code 1."""
    for _, statement in rewrites.expressions(code, "call"):
        if rewrites.known_value(code, statement.value.func) is not check:
            continue
        returned = list(_sources(code, statement.value.args[1], set()))
        truths = [v for v in returned if isinstance(plain_type(type_of[v.name]), types.Boolean)]
        is_code = type_of[statement.target.name] == types.int64
        if is_code and truths and len(truths) < len(returned):
            raise refusal(truths[-1].loc, "This may return True or False, which is no strategy.")


@register_pass(mutates_CFG=False, analysis_only=True)
class _Check(_Pass):
    _name = "bms_check"

    def run_pass(self, state: StateDict) -> bool:
        code, function = state.func_ir, state.func_id.func
        code._definitions = ir_utils.build_definitions(code.blocks)
        origins = Origins(code, state.typemap)
        while origins.inform_helpers():
            origins = Origins(code, state.typemap)
        state.metadata.update(origins=origins, returned=origins.returned)
        Checks(code, state.typemap, origins).run()
        if check := getattr(function, "result_check", None):
            _refuse_truth_among_numbers(code, state.typemap, check)
        return False


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lower(typed_passes.NativeLowering):
    _name = "bms_lowering"

    @property
    def lowering_class(self) -> type:
        return StoppableLowering


class _Compiler(PartCompiler):
    lowering_pass = _Lower

    def add_passes(self, passes: PassManager) -> None:
        passes.add_pass_after(_Rewrite, untyped_passes.InlineClosureLikes)
        passes.add_pass_after(_AdoptInnerFunctions, untyped_passes.MakeFunctionToJitFunction)
        passes.add_pass_after(_Check, typed_passes.NopythonTypeInference)

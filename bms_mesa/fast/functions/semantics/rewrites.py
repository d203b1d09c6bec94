"""Changes to a function's intermediate code, before Numba has given it types."""

import inspect
import operator
from collections.abc import Callable, Iterator
from typing import Any

from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import analysis, ir, ir_utils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from bms_mesa.compiling.callbacks import Intrinsic, Values
from bms_mesa.fast.functions.semantics.refusals import refusal

DEPTH = "_bms_depth"  # a further parameter of a recursive function: how many calls are open
_DEEPEST = 1000  # Python's usual limit
_OPERATORS = {
    getattr(operator, name)
    for name in "add sub mul truediv floordiv mod pow lshift rshift lt le eq ne gt ge".split()  # noqa: SIM905
}


def known_value(code: ir.FunctionIR, variable: ir.Var) -> Any:
    """The constant, global or attribute of a module that a variable holds, or else None."""
    value = ir_utils.guard(ir_utils.get_definition, code, variable)
    if isinstance(value, ir.Const | ir.Global | ir.FreeVar):
        return value.value
    if isinstance(value, ir.Expr) and value.op == "getattr":
        owner = known_value(code, value.value)
        return getattr(owner, value.attr, None) if inspect.ismodule(owner) else None
    return None


def expressions(code: ir.FunctionIR, *kinds: str) -> Iterator[tuple[ir.Block, ir.Assign]]:
    """The assignments of these kinds of expression. Their blocks may be changed meanwhile."""
    for block in code.blocks.values():
        for statement in list(block.find_insts(ir.Assign)):
            if isinstance(statement.value, ir.Expr) and statement.value.op in kinds:
                yield block, statement


def compute_before(block: ir.Block, statement: ir.Stmt, value: Any) -> ir.Var:
    """A new variable that has this value just before the statement."""
    variable = ir.Var(block.scope, ir_utils.mk_unique_var("$inserted"), statement.loc)
    place = next(at for at, other in enumerate(block.body) if other is statement)
    block.body.insert(place, ir.Assign(value, variable, statement.loc))
    return variable


def call_before(block: ir.Block, statement: ir.Stmt, function: Any, *arguments: ir.Var) -> ir.Var:
    callee = compute_before(block, statement, ir.Global(function.__name__, function, statement.loc))
    return compute_before(block, statement, ir.Expr.call(callee, arguments, (), statement.loc))


@intrinsic(prefer_literal=True)
def require_set(typing: object, is_set: types.Type, name: types.StringLiteral) -> Intrinsic:
    variable = f"local variable {name.literal_value!r}"
    message = f"cannot access {variable} where it is not associated with a value"

    def emit(context: BaseContext, builder: IRBuilder, call: Signature, values: Values) -> Value:
        with builder.if_then(builder.not_(values[0]), likely=False):
            context.call_conv.return_user_exc(builder, UnboundLocalError, (message,))
        return context.get_dummy_value()

    return types.none(types.boolean, name), emit


def _names_read(statement: ir.Stmt) -> set[str]:
    read = statement.value if isinstance(statement, ir.Assign) else statement
    if isinstance(read, ir.Var):
        return {read.name}
    return {variable.name for variable in read.list_vars()} if isinstance(read, ir.Inst) else set()


def _doubtful_reads(code: ir.FunctionIR) -> Iterator[tuple[ir.Block, ir.Stmt, str]]:
    """Each read of a name that some path to it leaves unset."""
    graph = analysis.compute_cfg_from_blocks(code.blocks)
    assigned = {
        label: {statement.target.name for statement in block.find_insts(ir.Assign)}
        for label, block in code.blocks.items()
    }
    unset_on_entry: dict[int, set[str]] = {label: set() for label in code.blocks}
    unset_on_entry[graph.entry_point()] = {
        name for names in assigned.values() for name in names if not name.startswith("$")
    }
    waiting = [graph.entry_point()]
    while waiting:
        label = waiting.pop()
        unset_on_exit = unset_on_entry[label] - assigned[label]
        for successor, _ in graph.successors(label):
            if not unset_on_exit <= unset_on_entry[successor]:
                unset_on_entry[successor] |= unset_on_exit
                waiting.append(successor)
    for label, block in code.blocks.items():
        unset = unset_on_entry[label]
        for statement in block.body:
            for name in sorted(_names_read(statement) & unset):
                yield block, statement, name
            if isinstance(statement, ir.Assign):
                unset.discard(statement.target.name)


def guard_unset_names(code: ir.FunctionIR) -> None:
    """Numba reads an unset name as zeros. Each doubtful name gets a flag, which a read checks."""
    reads = list(_doubtful_reads(code))
    entry = code.blocks[min(code.blocks)]
    flags = {
        name: entry.scope.redefine(ir_utils.mk_unique_var("is_set"), entry.loc)
        for name in dict.fromkeys(name for _, _, name in reads)
    }
    for block, statement, name in reads:
        written = compute_before(block, statement, ir.Const(name.partition(".")[0], statement.loc))
        call_before(block, statement, require_set, flags[name], written)
    for block in code.blocks.values():
        body = []
        for statement in block.body:
            body.append(statement)
            if isinstance(statement, ir.Assign) and statement.target.name in flags:
                flag = flags[statement.target.name]
                body.append(ir.Assign(ir.Const(True, statement.loc), flag, statement.loc))
        block.body = body
    entry.body[:0] = [ir.Assign(ir.Const(False, entry.loc), f, entry.loc) for f in flags.values()]


def check_results(code: ir.FunctionIR) -> None:
    """What an entry returns passes through its `result_check`, with its first argument."""
    check = getattr(code.func_id.func, "result_check", None)
    if check is None:
        return
    entry = code.blocks[min(code.blocks)]
    first, second = entry.body[:2]
    subject = compute_before(entry, second, first.target)
    for block, statement in expressions(code, "cast"):  # one comes before each `return`
        statement.value.value = call_before(block, statement, check, subject, statement.value.value)


def spell_out_operators(code: ir.FunctionIR) -> None:
    """`pow(a, b)` and `operator.add(a, b)` become the operators, whose meaning is kept later."""
    for _, statement in expressions(code, "call"):
        call = statement.value
        function = known_value(code, call.func)
        function = operator.pow if function is pow else function
        if inspect.isbuiltin(function) and function in _OPERATORS and len(call.args) == 2:
            statement.value = ir.Expr.binop(function, *call.args, call.loc)


def make_negative_powers_floats(code: ir.FunctionIR) -> None:
    """Numba gives 2 ** -n the type of 2 ** n. The sign shows that a float is meant."""
    for block, statement in expressions(code, "binop"):
        power = statement.value
        if power.fn is not operator.pow:
            continue
        exponent = ir_utils.guard(ir_utils.get_definition, code, power.rhs)
        constant = known_value(code, power.rhs)
        negated = isinstance(exponent, ir.Expr) and exponent.op == "unary"
        if (negated and exponent.fn is operator.neg) or (type(constant) is int and constant < 0):
            one = compute_before(block, statement, ir.Const(1.0, power.loc))
            as_float = ir.Expr.binop(operator.mul, power.lhs, one, power.loc)
            power.lhs = compute_before(block, statement, as_float)


@intrinsic
def widened(typing: object, number: types.Type) -> Intrinsic:
    """A small number of NumPy's, or a truth value, in 64 bits. Anything else stays as it is."""
    wide = number
    if isinstance(number, types.Float):
        wide = types.float64
    elif isinstance(number, types.Boolean | types.Integer) and number != types.uint64:
        wide = types.int64

    def emit(
        context: BaseContext, builder: IRBuilder, signature: Signature, values: Values
    ) -> Value:
        if context.enable_nrt:
            context.nrt.incref(builder, number, values[0])
        return context.cast(builder, values[0], number, wide)

    return wide(number), emit


def widen_conversions(code: ir.FunctionIR) -> None:
    """Numba's `int`, `float`, `math` and `item` keep a small type, where Python's leave it."""
    for block, statement in expressions(code, "call"):
        call = statement.value
        function = known_value(code, call.func)
        method = ir_utils.guard(ir_utils.get_definition, code, call.func)
        if function is int or function is float or getattr(function, "__module__", "") == "math":
            call.args = [
                given
                if isinstance(known_value(code, given), str)
                else call_before(block, statement, widened, given)
                for given in call.args
            ]
        elif isinstance(method, ir.Expr) and method.op == "getattr" and method.attr == "item":
            item = compute_before(block, statement, call)
            statement.value = call_before(block, statement, widened, item)


@intrinsic
def one_deeper(typing: object, depth: types.Type) -> Intrinsic:
    def emit(
        context: BaseContext, builder: IRBuilder, signature: Signature, values: Values
    ) -> Value:
        depth = values[0]
        with builder.if_then(builder.icmp_signed(">=", depth, depth.type(_DEEPEST)), likely=False):
            context.call_conv.return_user_exc(builder, RecursionError, ("over 1,000 calls deep",))
        return builder.add(depth, depth.type(1))

    return types.int64(types.int64), emit


def _is_recursive(function: Callable[..., Any]) -> bool:
    return DEPTH in inspect.signature(function).parameters


def check_calls_of_helpers(code: ir.FunctionIR) -> None:
    """Arguments must fit as in Python, and recursion counts its depth so as to spare the stack."""
    for block, statement in expressions(code, "call"):
        call = statement.value
        helper = getattr(known_value(code, call.func), "py_func", None)
        if helper is None or not hasattr(helper, "written_signature"):
            continue
        if not call.vararg:
            try:
                helper.written_signature.bind(*call.args, **dict(call.kws))
            except TypeError as error:
                raise refusal(call.loc, f"Wrong call of {helper.__name__}: {error}.") from None
        if _is_recursive(helper) and _is_recursive(code.func_id.func):
            depth = block.scope.get_or_define(DEPTH, call.loc)
            call.kws = [*call.kws, (DEPTH, call_before(block, statement, one_deeper, depth))]

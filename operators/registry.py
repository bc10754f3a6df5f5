"""Named operators of one signature, which compiled code calls by number."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numba import typeof
from numba.core import cgutils
from numba.extending import intrinsic

from decode.jit import Function
from decode.problem import Array


@dataclass(frozen=True)
class Operator:
    name: str
    role: str
    function: Any

    @property
    def summary(self) -> str:
        return " ".join(self.function.__doc__.split("\n\n")[0].split())


class Registry:
    """`call(number, arguments)` compiles to a jump table over all that is registered by then."""

    def __init__(self) -> None:
        self.operators: list[Operator] = []
        self.call = _jump_table(self.operators)

    def register(self, name: str, role: str) -> Callable[[Function], Function]:
        def add(function: Function) -> Function:
            self.operators.append(Operator(name, role, function))
            return function

        return add

    @property
    def names(self) -> list[str]:
        return [operator.name for operator in self.operators]

    def number(self, name: str) -> int:
        return self.names.index(name)

    def wheel(self, weights: Mapping[str, float]) -> Array:
        """The running sum of the weights, by operator number, for `randomness.weighted`."""
        return np.cumsum([weights.get(name, 0.0) for name in self.names], dtype=np.float64)


def _jump_table(operators: list[Operator]) -> Any:
    @intrinsic
    def call(typing: Any, number: Any, arguments: Any) -> Any:
        kinds = [typeof(operator.function) for operator in operators]
        signatures = [typing.resolve_function_type(kind, tuple(arguments), {}) for kind in kinds]
        result_type = signatures[0].return_type

        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            unpacked = cgutils.unpack_tuple(builder, values[1])
            result = cgutils.alloca_once(builder, context.get_value_type(result_type), zfill=True)
            done = builder.append_basic_block("done")
            switch = builder.switch(values[0], done)
            for index, (kind, signature) in enumerate(zip(kinds, signatures, strict=True)):
                block = builder.append_basic_block(operators[index].name)
                switch.add_case(values[0].type(index), block)
                builder.position_at_end(block)
                function = context.get_function(kind, signature)
                casts = zip(unpacked, arguments, signature.args, strict=True)
                builder.store(function(builder, [context.cast(builder, *cast) for cast in casts]), result)
                context.add_linking_libs(getattr(function, "libs", ()))
                builder.branch(done)
            builder.position_at_end(done)
            return builder.load(result)

        return result_type(number, arguments), generate

    return call

"""Tuples of arrays that compiled code passes as one pointer.

Numba spreads a tuple into seven arguments for each array, in every call. For the large tuples, compiling
those arguments took longer than compiling the search.
"""

from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.core.typing.typeof import typeof_impl
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox

Class = TypeVar("Class", bound=type)

_ARRAY_FIELDS, _USED_FIELDS = 7, range(2, 7)  # the first two are for counting references


def by_reference(named_tuple: Class) -> Class:
    """Only Python can make one then. Compiled code reads its fields by name."""

    @typeof_impl.register(named_tuple)
    def typeof(value: Any, context: Any) -> Any:
        return _Reference(
            types.BaseTuple.from_types([typeof_impl(each, context) for each in value], type(value))
        )

    return named_tuple


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.target


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@unbox(_Reference)
def _unbox(kind: _Reference, value: Any, call: Any) -> Any:
    whole = call.unbox(kind.target, value)
    return NativeValue(cgutils.alloca_once_value(call.builder, whole.value), whole.is_error, whole.cleanup)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:  # type: ignore[override]
        return kind.target[kind.target.fields.index(name)] if name in kind.target.fields else None


@lower_getattr_generic(_Reference)
def _read(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    """Marked as never changing, so that the optimiser may keep an array's address in a register."""

    def load(part: Any, *path: int) -> Any:
        if not hasattr(part, "elements"):
            number = builder.load(cgutils.gep_inbounds(builder, pointer, 0, *path))
            number.set_metadata("invariant.load", builder.module.add_metadata([]))
            return number
        value, is_array = part(None), len(part.elements) == _ARRAY_FIELDS
        for index in _USED_FIELDS if is_array else range(len(part.elements)):
            value = builder.insert_value(value, load(part.elements[index], *path, index), index)
        return value

    field = kind.target.fields.index(name)
    return load(pointer.type.pointee.elements[field], field)

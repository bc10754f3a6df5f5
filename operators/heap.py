"""A binary heap of operations, smallest key first, in an array that the caller owns."""

import numpy as np

from decode.jit import routine
from decode.problem import Array, record

Heap = Array
"""Entries count from 1; entry 0 holds the size."""

_ENTRY = record(key="f8", item="i8")


def new_heap(capacity: int) -> Heap:
    return np.zeros(capacity + 1, _ENTRY)


@routine
def size(heap: Heap) -> int:
    return heap[0].item


@routine
def push(heap: Heap, key: float, item: int) -> None:
    heap[0].item += 1
    index = heap[0].item
    while index > 1 and heap[index >> 1].key > key:
        heap[index] = heap[index >> 1]
        index >>= 1
    heap[index].key, heap[index].item = key, item


@routine
def pop(heap: Heap) -> int:
    top, count = heap[1].item, heap[0].item - 1
    key, item = heap[count + 1].key, heap[count + 1].item
    heap[0].item = count
    index = 1
    while 2 * index <= count:
        child = 2 * index + (2 * index < count and heap[2 * index + 1].key < heap[2 * index].key)
        if heap[child].key >= key:
            break
        heap[index] = heap[child]
        index = child
    heap[index].key, heap[index].item = key, item
    return top

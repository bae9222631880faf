"""Results as bytes: JSON and raw arrays under a signature. Unlike a pickle, they name no code."""

import hmac
import importlib
import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

_SIGNATURE = 32
_HEAD = _SIGNATURE + 8
_ALIGNMENT = 16
_PLAIN = frozenset({type(None), bool, int, float, str})
_COLLECTIONS = {"tuple": tuple, "set": set, "frozenset": frozenset}
_OWN_PACKAGES = ("core.", "dashboard.")
# A short string takes about this many times more memory as a Python object than as JSON.
_OBJECT_OVERHEAD = 6


class CorruptError(ValueError):
    """Bytes that this installation did not write under this name."""


def encode(value: object, key: bytes, name: str) -> bytes:
    """Write ``value``, signed with ``key`` for use under ``name``. ``TypeError`` if it cannot be.

    >>> decode(encode({"a": (1, 2.5)}, b"key", "x"), b"key", "x")
    {'a': (1, 2.5)}
    """
    arrays = bytearray()
    tree = json.dumps(_flatten(value, arrays), separators=(",", ":")).encode()
    tree += b" " * (-(_HEAD + len(tree)) % _ALIGNMENT)
    body = b"".join([len(tree).to_bytes(8), tree, arrays])
    return _sign(body, key, name) + body


def decode(content: bytes, key: bytes, name: str) -> Any:
    """Read what :func:`encode` wrote. Arrays come back read-only."""
    view = memoryview(content)
    if not hmac.compare_digest(view[:_SIGNATURE], _sign(view[_SIGNATURE:], key, name)):
        raise CorruptError
    end = _HEAD + _tree_length(content)
    try:
        return json.loads(content[_HEAD:end], object_hook=lambda node: _build(node, view[end:]))
    except (ValueError, TypeError, LookupError, AttributeError, ImportError) as error:
        raise CorruptError from error


def footprint(content: bytes) -> int:
    """Roughly how many bytes of memory the value in ``content`` takes."""
    return len(content) + (_OBJECT_OVERHEAD - 1) * _tree_length(content)


def _tree_length(content: bytes) -> int:
    return int.from_bytes(content[_SIGNATURE:_HEAD])


def _sign(body: bytes | memoryview, key: bytes, name: str) -> bytes:
    signature = hmac.new(key, name.encode() + b"\0", "sha256")
    signature.update(body)
    return signature.digest()


def _flatten(value: Any, arrays: bytearray) -> Any:
    """Plain values and lists stand for themselves; all else is ``{kind: [parts]}``."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, list):
        if _PLAIN.issuperset(map(type, value)):
            return value
        return [_flatten(item, arrays) for item in value]
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufcmMSU":
        arrays += bytes(-len(arrays) % _ALIGNMENT)
        start = len(arrays)
        arrays += value.tobytes()
        return {"array": [value.dtype.str, list(value.shape), start, value.size]}
    kind, *parts = _take_apart(value)
    return {kind: _flatten(parts, arrays)}


def _take_apart(value: Any) -> list[Any]:
    kind = type(value)
    if kind in _COLLECTIONS.values():
        return [kind.__name__, *value]
    if kind.__module__.startswith(_OWN_PACKAGES) and "<locals>" not in kind.__qualname__:
        if is_dataclass(value):
            parts = [getattr(value, field.name) for field in fields(value)]
            return ["record", kind.__module__, kind.__qualname__, *parts]
        if isinstance(value, tuple):
            return ["record", kind.__module__, kind.__qualname__, *value]
    match value:
        case Mapping():
            return ["dict", list(value), list(value.values())]
        case np.generic():
            return ["scalar", np.asarray(value)]
        case str():
            return ["text", str(value)]
        case bytes():
            return ["bytes", np.frombuffer(value, np.uint8)]
        case np.ndarray() if value.dtype == object:
            return ["objects", list(value.shape), value.ravel().tolist()]
        case sparse.csr_array():
            return ["csr", value.data, value.indices, value.indptr, value.shape]
        case date() if kind in (date, datetime):
            return [kind.__name__, value.isoformat()]
    return _take_pandas_apart(value)


def _take_pandas_apart(value: Any) -> list[Any]:
    match value:
        case pd.DataFrame():
            return ["frame", value.index, value.columns, *(_cells(s) for _, s in value.items())]
        case pd.Series():
            return ["series", _cells(value), value.index, value.name]
        case pd.RangeIndex():
            return ["range", value.start, value.stop, value.step, value.name]
        case pd.MultiIndex():
            return ["levels", *map(value.get_level_values, range(value.nlevels))]
        case pd.Index():
            return ["index", _cells(value), value.name]
        case pd.Categorical():
            return ["categories", value.codes, value.categories, value.ordered]
        case pd.arrays.ArrowStringArray():
            # As they lie in memory. A million of them take a second to read from JSON.
            texts = _in_one_piece(pa.array(value, pa.large_string()))
            blocks = [np.frombuffer(one or b"", np.uint8) for one in texts.buffers()]
            return ["texts", len(texts), str(value.dtype), *blocks]
        case pd.api.extensions.ExtensionArray():
            cells = np.where(value.isna(), np.array(None), value.to_numpy(object))
            return ["column", cells.tolist(), str(value.dtype)]
    raise TypeError(f"A result cannot hold a {type(value).__qualname__}.")


def _in_one_piece(texts: pa.Array | pa.ChunkedArray) -> pa.Array:
    """A copy, which also leaves behind the rest of whatever a slice was cut from."""
    pieces = texts.chunks if isinstance(texts, pa.ChunkedArray) else [texts]
    return pa.concat_arrays([pa.array([], texts.type), *pieces])


def _cells(column: Any) -> Any:
    return column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array


def _build(node: dict[str, list[Any]], arrays: memoryview) -> Any:
    ((kind, parts),) = node.items()
    if kind in _COLLECTIONS:
        return _COLLECTIONS[kind](parts)
    match kind, parts:
        case "array", [dtype, shape, start, size]:
            return np.frombuffer(arrays, dtype, size, start).reshape(shape)
        case "dict", [keys, values]:
            return dict(zip(keys, values, strict=True))
        case "record", [module, name, *values]:
            return _record(module, name, values)
        case "scalar", [array]:
            return array[()]
        case "text", [text]:
            return text
        case "bytes", [array]:
            return array.tobytes()
        case "objects", [shape, values]:
            return np.fromiter(values, object, len(values)).reshape(shape)
        case "csr", [data, indices, pointers, shape]:
            # A copy, because SciPy sorts a matrix in place when it needs to.
            return sparse.csr_array((data, indices, pointers), shape=shape, copy=True)
        case "date", [text]:
            return date.fromisoformat(text)
        case "datetime", [text]:
            return datetime.fromisoformat(text)
    return _build_pandas(kind, parts)


def _build_pandas(kind: str, parts: list[Any]) -> Any:
    match kind, parts:
        case "frame", [index, header, *columns]:
            series = {at: pd.Series(cells, dtype=cells.dtype) for at, cells in enumerate(columns)}
            frame = pd.DataFrame(series, index=pd.RangeIndex(len(index)))
            return frame.set_axis(index).set_axis(header, axis="columns")
        case "series", [cells, index, name]:
            return pd.Series(cells, index=index, name=name, dtype=cells.dtype)
        case "range", [start, stop, step, name]:
            return pd.RangeIndex(start, stop, step, name=name)
        case "levels", levels:
            return pd.MultiIndex.from_arrays(levels)
        case "index", [cells, name]:
            return pd.Index(cells, name=name, dtype=cells.dtype, tupleize_cols=False)
        case "categories", [codes, categories, ordered]:
            return pd.Categorical.from_codes(codes, categories, ordered)
        case "texts", [count, dtype, known, *blocks]:
            buffers = [pa.py_buffer(known) if len(known) else None, *map(pa.py_buffer, blocks)]
            return pd.array(pa.Array.from_buffers(pa.large_string(), count, buffers), dtype=dtype)
        case "column", [cells, dtype]:
            return pd.array(cells, dtype=dtype)
    raise CorruptError


def _record(module: str, name: str, values: list[Any]) -> Any:
    """Fill in one of our own dataclasses or named tuples, calling none of its methods."""
    if not module.startswith(_OWN_PACKAGES):
        raise CorruptError
    kind = getattr(importlib.import_module(module), name)
    if not isinstance(kind, type) or kind.__module__ != module:
        raise CorruptError
    if issubclass(kind, tuple):
        return tuple.__new__(kind, values)
    if not is_dataclass(kind):
        raise CorruptError
    record: object = object.__new__(kind)
    for field, value in zip(fields(kind), values, strict=True):
        object.__setattr__(record, field.name, value)
    return record

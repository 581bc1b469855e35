"""Runs inside GDB: commands that print variables just as show.hpp writes them.

    ruler-show LEVEL NAME...    [depth, [[name, value], ...]] for those that changed in that frame
    ruler-outcome               the harness's answer, once the program has ended

It only reads memory, and knows the layout of libstdc++'s containers.
"""

from __future__ import annotations

import contextlib
import importlib
import itertools
import json
import math
import os
import re
import struct
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, timedelta
from typing import Any

gdb: Any = importlib.import_module("gdb")

MOST_CELLS, DEEPEST, LONGEST_STRING = 2000, 12, 20_000
STACK_PATTERN, HEAP_PATTERN = 0xFE, 0x5A
OPAQUE, UNDEFINED = {"unknown": "opaque"}, {"unknown": "undefined"}
NUMBERS = (gdb.TYPE_CODE_INT, gdb.TYPE_CODE_CHAR, gdb.TYPE_CODE_BOOL, gdb.TYPE_CODE_ENUM, gdb.TYPE_CODE_FLT)
CALENDAR_FIELDS = ("year", "mon", "mday", "hour", "min", "sec")
Block = tuple[int, int, int]
"""Its start, its end, and whether its cells began with the heap's pattern."""


def read(address: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, size)) if size else b""


def word(address: int) -> int:
    return int.from_bytes(read(address, 8), "little")


def at(address: int, kind: Any) -> Any:
    return gdb.Value(address).cast(kind.pointer()).dereference()


def plain(kind: Any) -> Any:
    return kind.strip_typedefs().unqualified()


def type_argument(value: Any, index: int) -> Any:
    return plain(value.type).template_argument(index)


def referent(value: Any) -> Any:
    is_reference = plain(value.type).code in (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF)
    return value.referenced_value() if is_reference else value


def payload(node: int, links: int, kind: Any) -> Any:
    """The item in a container's node, which follows that many words of links."""
    return at(node + math.ceil(8 * links / kind.alignof) * kind.alignof, kind)


def vector_items(vector: Any) -> Iterator[Any]:
    first, last = vector["_M_impl"]["_M_start"], vector["_M_impl"]["_M_finish"]
    if plain(first.type).code == gdb.TYPE_CODE_PTR:
        return (first[index] for index in range(int(last - first)))
    words = first["_M_p"]
    count = 64 * int(last["_M_p"] - words) + int(last["_M_offset"])
    return (bool(int(words[index // 64]) >> index % 64 & 1) for index in range(count))


def deque_items(deque: Any) -> Iterator[Any]:
    first, last = deque["_M_impl"]["_M_start"], deque["_M_impl"]["_M_finish"]
    node, cell, width = first["_M_node"], first["_M_cur"], int(first["_M_last"] - first["_M_first"])
    while cell != last["_M_cur"]:
        yield cell.dereference()
        cell += 1
        if cell == node.dereference() + width:
            node += 1
            cell = node.dereference()


def linked_items(head: Any, links: int, kind: Any) -> Iterator[Any]:
    start = int(head.address)
    node = word(start)
    while node not in (0, start):
        yield payload(node, links, kind)
        node = word(node)


def tree_items(container: Any) -> Iterator[Any]:
    tree = container["_M_t"]
    kind, node = type_argument(tree, 1), int(tree["_M_impl"]["_M_header"]["_M_parent"])
    parents: list[int] = []
    while (node or parents) and len(parents) < 128:
        if node:
            parents.append(node)
            node = word(node + 16)
        else:
            yield payload(parents[-1], 4, kind)
            node = word(parents.pop() + 24)


def hashed_items(container: Any) -> Iterator[Any]:
    return linked_items(container["_M_h"]["_M_before_begin"], 1, type_argument(container["_M_h"], 1))


def tuple_items(value: Any) -> list[Any]:
    fields = plain(value.type).fields()
    heads = [value[field] for field in fields if field.name == "_M_head_impl"]
    return heads or [
        item for field in reversed(fields) if field.is_base_class for item in tuple_items(value[field])
    ]


def array_items(array: Any) -> Iterator[Any]:
    cell = plain(array.type).target()
    count = array.type.sizeof // cell.sizeof if cell.sizeof else 0
    return (array[index] for index in range(count))


CONTAINERS: dict[str, tuple[str | None, Callable[[Any], Iterable[Any]]]] = {
    "array": (None, lambda value: array_items(value["_M_elems"])),
    "deque": (None, deque_items),
    "forward_list": (
        None,
        lambda value: linked_items(value["_M_impl"]["_M_head"], 1, type_argument(value, 0)),
    ),
    "list": (None, lambda value: linked_items(value["_M_impl"]["_M_node"], 2, type_argument(value, 0))),
    "map": ("dict", tree_items),
    "multimap": ("set", tree_items),
    "multiset": ("set", tree_items),
    "priority_queue": ("set", lambda value: inner_items(value["c"])),
    "queue": (None, lambda value: inner_items(value["c"])),
    "set": ("set", tree_items),
    "stack": (None, lambda value: inner_items(value["c"])),
    "unordered_map": ("dict", hashed_items),
    "unordered_multimap": ("set", hashed_items),
    "unordered_multiset": ("set", hashed_items),
    "unordered_set": ("set", hashed_items),
    "vector": (None, vector_items),
}


def library_name(value: Any) -> str | None:
    """`vector` for a `std::vector<int>`, and `None` for a class of the user's."""
    match = re.match(r"(?:std|__gnu_cxx)::(?:\w+::)*(\w+)", plain(value.type).tag or "")
    return match[1] if match else None


def inner_items(container: Any) -> Iterable[Any]:
    return CONTAINERS[str(library_name(container))][1](container)


def span_of(duration: Any) -> timedelta:
    period, count = plain(type_argument(duration, 1)), duration["__r"]
    return timedelta(
        seconds=float(count) * int(period.template_argument(0)) / int(period.template_argument(1))
    )


def dated(name: str | None, value: Any) -> Any:
    """None for a value of another kind. Raises where Python has no such date."""
    if name == "duration":
        return {"duration": span_of(value).total_seconds()}
    if name == "time_point" and re.search(r"system_clock|local_t", str(type_argument(value, 0))):
        return {"time": f"{(datetime(1970, 1, 1) + span_of(value['__d'])).isoformat()}Z"}
    if name == "year_month_day":
        return {"date": date(*(int(value[x][x]) for x in ("_M_y", "_M_m", "_M_d"))).isoformat()}
    if plain(value.type).tag != "tm":
        return None
    year, month, day, hour, minute, second = (int(value[f"tm_{x}"]) for x in CALENDAR_FIELDS)
    later = timedelta(day - 1 if year or month or day else 0, hours=hour, minutes=minute, seconds=second)
    return {"time": f"{(datetime(1900 + year + month // 12, month % 12 + 1, 1) + later).isoformat()}Z"}


class Printer:
    """Encodes one variable, within its budget of cells."""

    def __init__(self, blocks: list[Block]) -> None:
        self.blocks = blocks
        self.cells_left = MOST_CELLS
        self.nesting = 0

    def show(self, value: Any) -> Any:
        if isinstance(value, bool):
            return value
        value = referent(value)
        code = plain(value.type).code
        if code in NUMBERS:
            return self.number(value)
        if code == gdb.TYPE_CODE_ARRAY:
            return self.items("array", array_items(value))
        if code == gdb.TYPE_CODE_PTR:
            return self.pointer(value)
        return self.instance(value) if code == gdb.TYPE_CODE_STRUCT else OPAQUE

    def items(self, tag: str | None, items: Iterable[Any], show: Callable[[Any], Any] | None = None) -> Any:
        shown = []
        self.nesting += 1
        for item in items:
            self.cells_left -= 1
            if self.nesting > DEEPEST or self.cells_left < 0:
                shown.append([OPAQUE, OPAQUE] if tag in ("dict", "record") else OPAQUE)
                break
            shown.append((show or self.show)(item))
        self.nesting -= 1
        return {tag: shown} if tag else shown

    def number(self, value: Any) -> Any:
        kind = plain(value.type)
        if value.address is None:  # A constant that was given no memory.
            return float(value) if kind.code == gdb.TYPE_CODE_FLT else int(value)
        data = read(int(value.address), kind.sizeof)
        if kind.code == gdb.TYPE_CODE_BOOL:
            return UNDEFINED if data[0] > 1 else bool(data[0])
        if kind.name == "char":
            is_fresh = data[0] == STACK_PATTERN or (
                data[0] == HEAP_PATTERN and self.in_run(int(value.address))
            )
            return UNDEFINED if is_fresh else {"char": chr(data[0])}
        if len(data) > 1 and set(data[:8]) in ({STACK_PATTERN}, {HEAP_PATTERN}):
            return UNDEFINED
        if kind.code == gdb.TYPE_CODE_FLT:
            return float(value) if math.isfinite(float(value)) else {"float": str(float(value))}
        if kind.sizeof > 8:  # Too wide for GDB to convert.
            return int.from_bytes(data, "little", signed="unsigned" not in str(kind))
        return int(value)

    def in_run(self, address: int) -> bool:
        start, end, is_perturbed = self.block_at(address) or (0, 0, 0)
        neighbours = [other for other in (address - 1, address + 1) if is_perturbed and start <= other < end]
        return any(read(other, 1)[0] == HEAP_PATTERN for other in neighbours)

    def block_at(self, address: int) -> Block | None:
        holding = [block for block in self.blocks if block[0] <= address <= block[1]]
        return max(holding, key=lambda block: address < block[1], default=None)

    def pointer(self, value: Any) -> Any:
        address, cell = int(value), plain(plain(value.type).target())
        if set(address.to_bytes(8, "little")) in ({STACK_PATTERN}, {HEAP_PATTERN}):
            return UNDEFINED
        if not address:
            return None
        if (block := self.block_at(address)) and cell.sizeof and cell.code != gdb.TYPE_CODE_VOID:
            return self.items("array", (value[index] for index in range((block[1] - address) // cell.sizeof)))
        if cell.name != "char":
            return OPAQUE
        return self.string(address, len(value.string("latin-1")))

    def string(self, address: int, length: int) -> Any:
        if length > LONGEST_STRING:
            return OPAQUE
        self.cells_left -= length // 16
        return read(address, length).decode(errors="replace")

    def instance(self, value: Any) -> Any:
        try:
            if found := dated(library_name(value), value):
                return found
        except (ValueError, OverflowError):
            return OPAQUE
        match library_name(value):
            case str(name) if name in CONTAINERS:
                tag, items_of = CONTAINERS[name]
                return self.items(tag, items_of(value))
            case "basic_string":
                return self.string(word(int(value.address)), word(int(value.address) + 8))
            case "basic_string_view":
                return self.string(int(value["_M_str"]), int(value["_M_len"]))
            case "pair":
                return [self.show(value["first"]), self.show(value["second"])]
            case "tuple":
                return [self.show(item) for item in tuple_items(value)]
            case "optional":
                content = value["_M_payload"]
                return self.show(content["_M_payload"]["_M_value"]) if content["_M_engaged"] else None
            case "variant":
                held = at(int(value.address), type_argument(value, int(value["_M_index"])))
                return None if library_name(held) == "monostate" else self.show(held)
            case "complex":
                part = type_argument(value, 0)
                return {
                    "complex": [self.show(at(int(value.address) + n * part.sizeof, part)) for n in (0, 1)]
                }
            case "path":
                return self.show(value["_M_pathname"])
            case None if (plain(value.type).tag or "<").rpartition("::")[2][0] not in "<{":
                fields = [field for field in plain(value.type).fields() if is_own_field(field)]
                return self.items("record", fields, lambda field: [field.name, self.show(value[field])])
        return OPAQUE


def is_own_field(field: Any) -> bool:
    return hasattr(field, "bitpos") and not (field.is_base_class or field.artificial)


def look_up(frame: Any, name: str) -> Any:
    """The innermost such variable that is already declared, else a captured one, a field or a global."""
    line, block = frame.find_sal().line, frame.block()
    while not block.is_static:
        for symbol in block:
            if symbol.name == name and (symbol.is_argument or symbol.line <= line):
                return symbol.value(frame)
        if block.function:
            break
        block = block.superblock
    return gdb.parse_and_eval(name)


class Show(gdb.Command):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("ruler-show", gdb.COMMAND_USER)
        self.seen: list[dict[str, str]] = []
        self.arrays: list[list[Block]] = []
        self.addresses: dict[str, int] = {}

    def invoke(self, argument: str, _from_terminal: bool) -> None:
        level, *names = argument.split()
        frame = gdb.newest_frame()
        for _ in range(int(level)):
            frame = frame.older()
        frame.select()  # The bounds of an array of variable length are read from the selected frame.
        depth = word(self.address_of("ruler_depth"))
        is_first = word(self.address_of("ruler_first_step"))
        last = {} if is_first else self.seen[depth - 1]
        values = dict(self.variables(frame, names))
        self.arrays[depth - 1 :] = [[block for value in values.values() if (block := extent(value))]]
        count = word(self.address_of("ruler_block_count"))
        blocks = list(struct.iter_unpack("QQq", read(self.address_of("ruler_blocks"), 24 * count)))
        blocks += itertools.chain.from_iterable(reversed(self.arrays))
        now = {name: encoded(value, blocks) for name, value in values.items()}
        self.seen[depth - 1 :] = [now]
        changed = ",".join(
            f"[{json.dumps(name)},{text}]" for name, text in now.items() if last.get(name) != text
        )
        gdb.write(f"[{depth},[{changed}]]\n")

    def address_of(self, symbol: str) -> int:
        if symbol not in self.addresses:
            self.addresses[symbol] = int(gdb.parse_and_eval(f"(long) &{symbol}"))
        return self.addresses[symbol]

    def variables(self, frame: Any, names: list[str]) -> Iterator[tuple[str, Any]]:
        """A name that the shadow copy misread is left out."""
        for name in names:
            with contextlib.suppress(gdb.error):
                yield name, look_up(frame, name)


def extent(value: Any) -> Block | None:
    if plain(value.type).code != gdb.TYPE_CODE_ARRAY or value.address is None:
        return None
    return int(value.address), int(value.address) + value.type.sizeof, 0


def encoded(value: Any, blocks: list[Block]) -> str:
    """A value that leads to unreadable memory is opaque."""
    try:
        return json.dumps(Printer(blocks).show(value))
    except (RuntimeError, ValueError, OverflowError, KeyError):
        return json.dumps(OPAQUE)


class Outcome(gdb.Command):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("ruler-outcome", gdb.COMMAND_USER)
        self.pipe = os.open(os.environ["RULER_ANSWER"], os.O_RDONLY | os.O_NONBLOCK)

    def invoke(self, _argument: str, _from_terminal: bool) -> None:
        os.set_blocking(self.pipe, True)
        with os.fdopen(self.pipe, errors="replace", encoding="utf-8", newline="\n") as answers:
            answer = answers.readline()
        gdb.write(json.dumps(json.loads(answer)) + "\n" if answer else "")


Show()
Outcome()

"""The interface of a program in which several files define one name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace

from ruler.syntax.files import File, files_of
from ruler.syntax.interface import Interface
from ruler.syntax.parsed import ParsedCode
from ruler.syntax.splices import blanked


def interface_by_modules(program: ParsedCode, read: Callable[[ParsedCode], Interface]) -> Interface:
    """A reader knows one definition of each name, so each file that has such a name is read alone."""
    modules: defaultdict[File, dict[str, str]] = defaultdict(dict)
    for each in program.routines:
        if each.module:
            modules[program.file_at(each.span.start)][each.owner or each.name] = each.module
    if not modules:
        return read(program)
    files = set(files_of(program.code))
    whole = read(_only(program, files - modules.keys()))
    for file, of_name in modules.items():
        _add(read(_only(program, {file})), of_name, whole)
    whole.members.sort(key=lambda each: each.start)
    return whole


def _only(program: ParsedCode, files: set[File]) -> ParsedCode:
    others = [(each.start, each.end) for each in files_of(program.code) if each not in files]
    routines = [each for each in program.routines[1:] if program.file_at(each.span.start) in files]
    return replace(program, parsed=blanked(program.parsed, others), routines=[program.routines[0], *routines])


def _add(own: Interface, modules: Mapping[str, str], whole: Interface) -> None:
    """`modules` has the file's name for each of its names that other files have too."""
    home = next((module for name, module in modules.items() if name in own.classes), "")

    def full(name: str) -> str:
        return f"{modules[name]}.{name}" if name in modules else name

    for name, each in own.classes.items():
        each.fields, each.bases = [x._replace(module=home) for x in each.fields], tuple(map(full, each.bases))
        whole.classes.setdefault(full(name), each)
    for member in own.members:
        parameters = tuple(each._replace(module=home) for each in member.parameters)
        module = modules.get(member.owner or member.name, "")
        whole.members.append(replace(member, parameters=parameters, module=module, result_module=home))
        whole.nodes[whole.members[-1]] = own.nodes[member]
    whole.numbers |= own.numbers
    whole.aliases |= own.aliases
    whole.records |= own.records
    whole.variables |= own.variables

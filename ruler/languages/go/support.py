"""What Go's compiler insists on, and no rule says: conversions, imports, and nothing unused."""

from __future__ import annotations

from collections.abc import Container, Iterator

from ruler.languages.go.checking import Checked, checked
from ruler.languages.go.conversions import converted, other_call
from ruler.languages.go.packages import USUAL
from ruler.languages.go.reader import GoReader
from ruler.syntax import grammars
from ruler.syntax.fixing import SUPPORT_PASSES, Fix, deletion
from ruler.syntax.parsed import ParsedCode
from ruler.syntax.reader import Raw, parts, span_of
from ruler.syntax.splices import Splice, apply, inserted

_IMPORTS = ("import_spec", "function_declaration", "method_declaration")


def support(program: ParsedCode) -> list[Fix]:
    """None of them overlap. They may call for further ones."""
    if program.faults or program.spots:
        return []
    file, kept = checked(program.parsed), list[Fix]()
    for fix in (*_unused(program, file), *_declaring(file), *_conversions(file)):
        taken = (other for each in kept for other in each.splices)
        if not any(x.start < other.end and other.start < x.end for other in taken for x in fix.splices):
            kept.append(fix)
    return [*kept, *_imports(program, file)]


def completed(code: str) -> str:
    """The code with all the support that a patch would get."""
    for _ in range(SUPPORT_PASSES):
        if not (fixes := support(GoReader("go", code, "").read())):
            break
        code = apply(code, [splice for fix in fixes for splice in fix.splices])
    return code


def _conversions(file: Checked) -> Iterator[Fix]:
    for misfit in file.misfits:
        if call := other_call(file, misfit):
            whole = misfit.raw.parent.parent
            yield Fix([Splice(*span_of(whole), call)], f"`{file.text(whole)}` is given a {misfit.has}")
        elif text := converted(file, misfit):
            why = (
                f"`{file.text(misfit.raw)}` has the type {misfit.has.settled}, where Go wants {misfit.wanted}"
            )
            yield Fix([Splice(*span_of(misfit.raw), text)], why)


def _declaring(file: Checked) -> Iterator[Fix]:
    for each in file.repeated:
        yield Fix([as_assignment(each)], f"{file.text(parts(each)[0])} is declared already")


def as_assignment(declaration: Raw) -> Splice:
    return Splice(*span_of(next(each for each in declaration.children if each.type == ":=")), "=")


def _unused(program: ParsedCode, file: Checked) -> Iterator[Fix]:
    unused = [
        each
        for each in file.names.values()
        if each.must_be_used and file.text(each.raw) not in file.undefined
    ]
    places = {raw for each in unused for raw in (each.raw, *each.writes)}
    for name in unused:
        splices = [_without(program, file, each, places) for each in (name.raw, *name.writes)]
        yield Fix(splices, f"nothing uses {file.text(name.raw)}")


def _without(program: ParsedCode, file: Checked, name: Raw, unused: Container[Raw]) -> Splice:
    """Takes a name out of the statement that sets it. A call of the program's own may have an effect."""
    listed = name.parent
    owner = listed if listed.type == "var_spec" else listed.parent
    targets = listed.children_by_field_name("name") if owner is listed else parts(listed)
    is_idle = all(each in unused or file.text(each) in "_," for each in targets)
    if owner.type == "range_clause" and is_idle:
        return Splice(owner.start_byte, owner.children[-2].start_byte, "")
    if owner.type == "range_clause" and name == targets[-1]:
        return Splice(targets[0].end_byte, name.end_byte, "")
    statement = owner.parent if owner is listed else owner
    words = {each.text for each in program.tokens_in(span_of(statement))}
    has_effect = "(" in words and any(each.name in words for each in program.routines)
    if is_idle and not has_effect and statement.parent.type == "statement_list":
        return deletion(program, span_of(statement))
    return Splice(*span_of(name), "_")


def _imports(program: ParsedCode, file: Checked) -> Iterator[Fix]:
    specs: list[Raw] = [
        each for each in grammars.descendants(file.root, _IMPORTS) if each.type == "import_spec"
    ]
    paths = {file.text(parts(each)[-1]).strip('"`'): each for each in specs}
    known = {
        file.text(each.child_by_field_name("name")) or path.rpartition("/")[2] for path, each in paths.items()
    }
    unused = {
        path: each
        for path, each in paths.items()
        if path in USUAL.values() and not parts(each)[1:] and path.rpartition("/")[2] not in file.qualifiers
    }
    for path, spec in unused.items():
        group = spec.parent if spec.parent.type == "import_spec_list" else None
        is_last = not group or (all(each in unused.values() for each in parts(group)) and len(unused) == 1)
        whole = (group or spec).parent if is_last else spec
        yield Fix([deletion(program, span_of(whole))], f"nothing uses the package {path}")
    clauses = [each for each in parts(file.root) if each.type == "package_clause"]
    missing = sorted(USUAL[each] for each in file.qualifiers - known if each in USUAL) if not unused else []
    if missing and (clauses or specs):
        yield Fix(_importing(file, missing, paths, clauses), f"{', '.join(missing)} must be imported")


def _importing(
    file: Checked, missing: list[str], present: dict[str, Raw], clauses: list[Raw]
) -> list[Splice]:
    """In the file's own style, and in order."""
    if not present:
        listed = "".join(f'\n\t"{each}"' for each in missing)
        text = f"({listed}\n)" if missing[1:] else listed.strip()
        return [inserted(clauses[0].end_byte, f"\n\nimport {text}")]
    splices = []
    for path in missing:
        earlier = [spec for other, spec in present.items() if other < path and "." not in other]
        beside = earlier[-1] if earlier else next(iter(present.values()))
        gap = "\n\t" if beside.parent.type == "import_spec_list" else "\nimport "
        splices.append(
            inserted(beside.end_byte, f'{gap}"{path}"')
            if earlier
            else inserted(beside.start_byte, f'"{path}"{gap}')
        )
    return splices

"""Faults in translations to TypeScript and from it."""

import pytest
from pairs import examined

from ruler import pipeline


def test_a_day_that_does_not_exist_is_refused_and_the_date_stays_in_utc():
    source = """
        from datetime import date
        def f(month: int, day: int) -> int:
            due = date(2023, month, day)
            return due.day
    """
    target = """
        export function f(month: number, day: number): number {
          const due = new Date(Date.UTC(2023, month - 1, day));
          return due.getUTCDate();
        }
    """
    tests = [{"args": [3, 14]}, {"args": [2, 30]}]
    result = examined("python typescript", source, target, tests, job=pipeline.repair)
    assert "new Date(Date.UTC(...existingDay(2023, month, day)))" in result.repaired


@pytest.mark.parametrize("written", ["len(list(filter(wanted, xs))", "len(list(filter(wanted, xs))))"])
def test_a_line_gets_as_many_closing_parentheses_as_it_needs(written):
    source = "export const f = (xs: number[]) => xs.reduce((n, x) => n + Number(x > 0), 0);"
    target = "def f(xs):\n    wanted = lambda x: x > 0\n    return %s\n"
    tests = [{"args": [[1, -2, 3]]}, {"args": [[]]}]
    result = examined("typescript python", source, target % written, tests, "f", pipeline.repair)
    assert result.repaired == target % "len(list(filter(wanted, xs)))"


def test_a_right_port_agrees_within_what_its_types_allow():
    source = """
        from enum import Enum

        class Sign(Enum):
            PLUS = "+"
            TIMES = "*"

        def sign_of(n: int) -> Sign:
            return Sign.PLUS if n else Sign.TIMES

        def area(shape):
            return 3 * shape["r"] if shape["kind"] == "circle" else shape["side"]

        def or_one(n: int | None) -> int:
            return 1 if n is None else n
    """
    target = """
        export const enum Sign { Plus = "+", Times = "*" }
        type Shape = { kind: "circle"; r: number } | { kind: "square"; side: number };
        export const signOf = ((n: number): Sign => (n ? Sign.Plus : Sign.Times)) satisfies Function;
        export function area(shape: Shape): number {
          switch (shape.kind) {
            case "circle": return 3 * shape.r;
            case "square": return shape.side;
          }
        }
        export const orOne = (n: number | undefined) => (n === undefined ? 1 : n);
    """
    result = examined("python typescript", source, target)
    assert [each.status for each in result.parts] == ["agrees"] * 3

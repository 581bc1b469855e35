"""Recording under `go test`."""

import json

SHOP = """package shop

import "errors"

type Level int

const (
	Low Level = iota
	High
)

var six = Gcd(30, 6)

func Gcd(a, b int) int {
	if b == 0 {
		return a
	}
	return Gcd(b, a%b)
}
func Rank(Level) (_ int, _ error)            { return six, nil }
func Join(raw []byte, rest ...rune) string   { return string(raw) + string(rest) }
func Apply(function func(int) int) (int, int) { return function(1), 0 }
func Unused()                                {}

type Stack struct{ items []int }

func NewStack(items []int) *Stack { return &Stack{items} }
func (s *Stack) Push(item int)    { s.items = append(s.items, item) }
func (s *Stack) Top() int         { return s.items[len(s.items)-1] }
func (s *Stack) Pop() (int, error) {
	if len(s.items) == 0 {
		return 0, errors.New("empty")
	}
	defer func() { s.items = s.items[:len(s.items)-1] }()
	return s.Top(), nil
}
"""
SUITE = """package shop

import "testing"

func TestShop(t *testing.T) {
	Gcd(12, 18)
	Rank(High)
	Join([]byte{1, 255}, 'a', 'é')
	Apply(func(n int) int { return n })
	stack := NewStack([]int{7})
	stack.Pop()
	stack.Pop()
	stack.Push(3)
	t.Run("beside", func(t *testing.T) {
		t.Parallel()
		defer func() { recover() }()
		empty := NewStack(nil)
		defer empty.Push(1)
		empty.Top()
	})
}
"""


def stack(items, *calls):
    return {"entry": "Stack", "new": [items], "calls": [{"method": x, "args": args} for x, *args in calls]}


def test_a_suite_becomes_tests(record):
    files = {"go.mod": "module example.com/shop\n\ngo 1.12\n", "shop.go": SHOP, "shop_test.go": SUITE}
    found = record("shop.go", "go", "test", "./...", files=files)
    assert found.status == 0, found.output + found.messages
    expected = [
        {"entry": "Gcd", "args": [12, 18]},
        {"entry": "Rank", "args": [{"$result": {"entry": "Level.High", "args": []}}]},
        {"entry": "Join", "args": [{"$bytes": "01ff"}, "a", "é"]},
        stack([7], ["Pop"], ["Pop"]),
        stack([7], ["Pop"], ["Push", 3]),
        stack([], ["Top"]),
        stack([], ["Push", 1]),
    ]
    assert sorted(map(json.dumps, found.tests)) == sorted(map(json.dumps, expected))
    assert "Unused" in found.messages.partition("never called")[2]


def test_a_program_outside_any_module(record):
    program = "package main\n\nfunc twice(n int) int { return 2 * n }\n\nfunc main() { twice(4) }\n"
    found = record("main.go", "go", "run", "main.go", files={"main.go": program})
    assert found.tests == [{"entry": "twice", "args": [4]}], found.messages

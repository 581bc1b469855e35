package ruler

// What the probes of ../probes.py call. Variables come as a name and a pointer in turn.

import (
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"sync"
)

const leaving, calling, innerDepth, innerVisits = -1, -2, -1, 100

// IsTraced is set by a copy that has probes.
var IsTraced bool

// The window is as in ruler/running/contract.py.
type tracer struct {
	sync.Mutex
	isOn, isWhole, hasValues      bool
	depth, first, awaited, stride int
	visits                        map[int]int
}

var trace tracer

func (t *tracer) prepare(window []any, isWhole bool) {
	t.first, t.awaited, t.stride, t.hasValues, t.isWhole, t.visits = 0, 0, 1, true, isWhole, map[int]int{}
	if window != nil {
		t.first, t.awaited, t.stride, t.hasValues = whole(window[0]), whole(window[1]), whole(window[2]), window[3] == true
	}
}

func (t *tracer) announce(place int) {
	if IsTraced {
		fmt.Fprintf(reports, "[%d,%d,[]]\n", calling, place)
	}
}

// Counts a visit, and says whether it is to be reported.
func (t *tracer) visit(offset int) bool {
	if offset == leaving {
		return t.awaited == 0 && t.stride == 1
	}
	if t.visits[offset]++; offset == t.first && t.visits[offset] == t.awaited {
		t.awaited = 0
	}
	return t.awaited == 0 && (t.visits[offset]-1)%t.stride == 0
}

// Frame is one call of a function of the user's.
type Frame struct {
	depth           int
	globals, locals []any
	last            map[string]string
}

func Enter(globals []any) *Frame {
	trace.depth++
	return &Frame{depth: trace.depth, globals: globals}
}

func (f *Frame) Step(offset int, locals ...any) {
	if !trace.isOn {
		return
	}
	trace.Lock()
	defer trace.Unlock()
	if f.locals = locals; f.depth == innerDepth && trace.visits[offset] == innerVisits || !trace.visit(offset) {
		return
	}
	streams := ""
	if trace.isWhole && f.depth != innerDepth {
		read, _ := os.Stdin.Seek(0, io.SeekCurrent)
		streams = fmt.Sprintf(",%d,%d", read, size(os.Stdout)+int64(unflushed()))
	}
	fmt.Fprintf(reports, "[%d,%d,%s%s]\n", offset, f.depth, f.changes(), streams)
}

// Inner is a step in a function that opens no frame.
func Inner(offset int, locals ...any) {
	(&Frame{depth: innerDepth}).Step(offset, locals...)
}

// Leave is deferred.
func (f *Frame) Leave() {
	if trace.depth = f.depth - 1; trace.stride == 1 && trace.awaited == 0 && !isPanicking() {
		f.Step(leaving, f.locals...)
	}
}

// The name of a receiver begins with a dot. Its fields stand for it, and later names hide earlier ones.
func (f *Frame) changes() string {
	var visible []field
	for all := append(f.globals[:len(f.globals):len(f.globals)], f.locals...); len(all) > 0 && trace.hasValues; all = all[2:] {
		name, value := all[0].(string), reflect.ValueOf(all[1]).Elem()
		if own := reflect.Indirect(value); name[0] == '.' && own.Kind() == reflect.Struct {
			visible = append(visible, fieldsOf(own)...)
		} else {
			visible = append(visible, field{strings.TrimPrefix(name, "."), value})
		}
	}
	before, changed, places := f.last, []string{}, map[string]int{}
	for n, each := range visible {
		places[each.name] = n
	}
	f.last = map[string]string{}
	for n, each := range visible {
		if places[each.name] == n && each.value.Kind() != reflect.Func {
			if f.last[each.name] = snapshot(each.value, stateCells); f.last[each.name] != before[each.name] {
				changed = append(changed, "["+quoted(each.name)+","+f.last[each.name]+"]")
			}
		}
	}
	return listed(changed)
}

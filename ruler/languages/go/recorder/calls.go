// Package ruler watches the calls from outside into a source, and writes them as ruler/recording/events.py
// lays down. It is compiled as the edition of Go that the user's module names, so it uses nothing recent.
package ruler

import (
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"unsafe"
)

// How much was lost of the best call that reached something. None has if it is 0.
const lossy, partly, whole = 1, 2, 3

var (
	folder, lock    = os.Getenv("RULER_RECORD"), sync.Mutex{}
	open            = map[unsafe.Pointer]*Call{}
	members         = map[string]*member{}
	reachedBy       = map[string]int{}
	held            []string
	events, counter *os.File
	number          uint64
	isLoaded        bool
)

// The profiler's labels are the only thing that a goroutine keeps for itself, and hands on to those it starts.
//
//go:linkname labels runtime/pprof.runtime_getProfLabel
func labels() unsafe.Pointer

//go:linkname setLabels runtime/pprof.runtime_setProfLabel
func setLabels(unsafe.Pointer)

func limit(name string) int {
	found, _ := strconv.Atoi(os.Getenv("RULER_RECORD_" + name))
	return found
}

func init() {
	plan, _ := os.ReadFile(filepath.Join(folder, "classes"))
	lines, identities := strings.Split(string(plan), "\n"), map[interface{}]int{}
	isOwn = func(t reflect.Type) bool {
		for _, each := range lines[1:] {
			if path := t.PkgPath(); each == className(t) {
				return strings.HasPrefix(path, lines[0]) || path == "main" || path == "command-line-arguments"
			}
		}
		return false
	}
	identityOf = func(object reflect.Value) int {
		if identities[object.Addr().Interface()] == 0 {
			identities[object.Addr().Interface()] = len(identities) + 1
		}
		return identities[object.Addr().Interface()]
	}
}

// Learn takes the name and the value of each member of an enumeration in turn.
func Learn(pairs ...interface{}) bool {
	for ; len(pairs) > 0; pairs = pairs[2:] {
		constants[pairs[1]] = pairs[0].(string)
	}
	return true
}

type member struct{ seen, nextDue, spent int }

// Call is one from outside.
type Call struct {
	label, copied string
	member        *member
	isDue         bool
	receiver      reflect.Value
	args          []reflect.Value
	reached       map[int]bool
	mark, before  unsafe.Pointer
}

type rest reflect.Value

// Rest marks the slice of a variadic parameter.
func Rest(items interface{}) interface{} { return rest(reflect.ValueOf(items)) }

// Enter gives nothing within another call. Without a label, nothing is written.
func Enter(label string, receiver interface{}, args ...interface{}) *Call {
	lock.Lock()
	defer lock.Unlock()
	if open[labels()] != nil || folder == "" {
		return nil
	}
	if isLoaded = isLoaded || !isCalledBy("runtime.doInit"); !isLoaded {
		label = ""
	}
	if members[label] == nil {
		members[label] = &member{}
	}
	m, noLabels := members[label], new([4]uintptr)
	c := &Call{label, "", m, false, reflect.ValueOf(receiver), nil, map[int]bool{}, unsafe.Pointer(noLabels), labels()}
	for _, each := range args {
		if items, isRest := each.(rest); isRest {
			for n := 0; n < reflect.Value(items).Len(); n++ {
				c.args = append(c.args, reflect.Value(items).Index(n))
			}
		} else if _, isContext := each.(context.Context); !isContext {
			c.args = append(c.args, reflect.ValueOf(each))
		}
	}
	open[c.mark] = c
	setLabels(c.mark)
	if m.seen++; m.seen >= m.nextDue {
		c.isDue, m.nextDue = true, m.seen+1
		if m.seen >= limit("TESTS") {
			m.nextDue = m.seen + 4*m.seen/limit("TESTS")
		}
	}
	if label != "" && (c.isDue || m.spent < limit("PATIENCE")+limit("ALLOWANCE")*m.seen) {
		c.copied = c.given()
	}
	return c
}

func isCalledBy(function string) bool {
	places := make([]uintptr, 64)
	for _, each := range places[:runtime.Callers(0, places)] {
		if runtime.FuncForPC(each).Name() == function {
			return true
		}
	}
	return false
}

func (c *Call) given() string {
	args := `"args":` + snapshot(reflect.ValueOf(c.args), limit("VALUES"))
	if c.receiver.IsValid() {
		return args + `,"on":` + snapshot(c.receiver, limit("VALUES"))
	}
	return args
}

// Took notes a statement or a branch, and hands its condition on.
func Took(place int, holds bool) bool {
	lock.Lock()
	defer lock.Unlock()
	if c := open[labels()]; c != nil && holds {
		c.reached[place+1] = true
	} else if c != nil {
		c.reached[place] = true
	}
	return holds
}

// Leave is deferred, with pointers to the results.
func (c *Call) Leave(results ...interface{}) {
	if c == nil {
		return
	}
	lock.Lock()
	defer lock.Unlock()
	delete(open, c.mark)
	if setLabels(c.before); c.label == "" {
		return
	}
	outcome, hasRaised := "panic", isPanicking()
	if !hasRaised {
		outcome = ""
		for _, each := range results {
			if failed, isError := each.(*error); isError && *failed != nil {
				outcome, hasRaised = fmt.Sprintf("%T", *failed), true
				break
			}
			outcome += kindOf(reflect.ValueOf(each).Elem())
		}
	}
	c.end(outcome, hasRaised, results)
}

func kindOf(result reflect.Value) string {
	switch kind := result.Kind(); {
	case kind == reflect.Bool:
		return fmt.Sprint(result.Bool(), " ")
	case (kind == reflect.Ptr || kind == reflect.Interface) && result.IsNil():
		return "nil "
	case (kind == reflect.String || kind == reflect.Slice || kind == reflect.Map) && result.Len() == 0:
		return "empty "
	}
	return "some "
}

func (c *Call) end(outcome string, hasRaised bool, results []interface{}) {
	count()
	reached, goals := []string{}, []string{c.label + " " + outcome}
	for each := range c.reached {
		reached, goals = append(reached, strconv.Itoa(each)), append(goals, strconv.Itoa(each))
	}
	quality := whole
	if c.copied == "" && isNew(goals, lossy) {
		c.copied, quality = c.given()+`,"late":true`, lossy
	} else if c.copied == "" {
		return
	}
	for n, part := range strings.SplitN(c.copied, `,"on":`, 2) {
		for _, loss := range []string{`{"lost":`, `{"unknown":`, `{"float":`} {
			if strings.Contains(part, loss) && quality > lossy+n {
				quality = lossy + n
			}
		}
	}
	line := fmt.Sprintf(`{"number":%d,"call":%s,"raised":%t,"outcome":%q,"reached":%s,%s`, number, quoted(c.label), hasRaised, outcome, listed(reached), c.copied)
	if c.receiver.IsValid() {
		line += `,"after":` + snapshot(c.receiver, limit("VALUES"))
	}
	if len(results) > 0 && !hasRaised {
		if result := snapshot(reflect.ValueOf(results[0]), limit("VALUES")); strings.HasSuffix(c.label, "<constructor>") {
			line += `,"after":` + result
		} else if strings.HasPrefix(result, `{"graph":[{"object":0}`) {
			line += `,"result":` + result
		}
	}
	if held = append(held, line+"}\n"); isNew(goals, quality) || c.isDue {
		for _, each := range goals {
			if reachedBy[each] < quality {
				reachedBy[each] = quality
			}
		}
		events.WriteString(strings.Join(held, ""))
		held = nil
	} else if c.member.spent += len(line); len(held) > limit("CALLS") {
		held = held[1:]
	}
}

func isNew(goals []string, quality int) bool {
	for _, each := range goals {
		if reachedBy[each] < quality {
			return true
		}
	}
	return false
}

func count() {
	if number++; counter == nil {
		name := filepath.Join(folder, fmt.Sprint("events-", os.Getpid()))
		events, _ = os.Create(name + ".jsonl")
		counter, _ = os.Create(name + ".count")
	}
	var bytes [8]byte
	binary.LittleEndian.PutUint64(bytes[:], number)
	counter.WriteAt(bytes[:], 0)
}

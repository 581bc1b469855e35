package ruler

// A worker: it makes the calls of each test, by reflection.

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand"
	"os"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"
)

const outcomeCells, stateCells, mostDrained = 2_000_000, 2_000, 200

// Choice is the test's: see ruler/running/wire.py.
var Choice int

// Offer is a function, a method, a constant, or a nil pointer for a type. Instances of generics share a key.
type Offer struct {
	Key   string
	Value any
}

// Package is what one package of a variant offers. It `Counts` if it spells int32 or uint8.
type Package struct {
	Files  []string
	Counts bool
	Offers []Offer
}

var (
	Registered  = map[string]Package{}
	reports     *os.File
	errorType   = reflect.TypeOf((*error)(nil)).Elem()
	contextType = reflect.TypeOf((*context.Context)(nil)).Elem()
)

type call struct {
	Member, Role, File string
	On, State          any
	Args               []any
	Shows, Spreads     bool
}

type script struct {
	Stdin   *string
	Script  []call
	Objects [][]any
	Window  []any
	Seed    int64
	Choice  int

	packages      []Package
	results, made map[int]reflect.Value
	// For a function or a file that a call was given, how it is shown afterwards.
	afterwards func() string
}

// A misfit is the panic for a call that cannot be made as the script has it.
type misfit string

func prepareWorker() {
	reports = os.NewFile(3, "reports")
	os.Unsetenv(wantedVariable)
	runtime.GOMAXPROCS(1)
	debug.SetMaxStack(1 << 27)
	isOwn = func(t reflect.Type) bool { return strings.HasPrefix(t.PkgPath(), "ruler/") }
}

// Work runs the tests that the supervisor sends.
func Work() {
	jobs := json.NewDecoder(os.NewFile(4, "jobs"))
	jobs.UseNumber()
	for {
		var job struct {
			Keys string
			Test script
		}
		if jobs.Decode(&job) != nil {
			return
		}
		s := &job.Test
		s.results, s.made, Choice, counts = map[int]reflect.Value{}, map[int]reflect.Value{}, s.Choice, false
		for _, key := range strings.Fields(job.Keys) {
			s.packages, counts = append(s.packages, Registered[key]), counts || Registered[key].Counts
			learnConstants(Registered[key].Offers)
		}
		if s.Seed != 0 {
			rand.Seed(s.Seed)
		}
		trace.prepare(s.Window, s.Stdin != nil)
		reports.WriteString(s.run() + "\n")
	}
}

func learnConstants(offers []Offer) {
	for _, each := range offers {
		if kind := reflect.TypeOf(each.Value).Kind(); kind != reflect.Func && kind != reflect.Pointer {
			_, constants[each.Value], _ = strings.Cut(each.Key, ".")
		}
	}
}

func (s *script) run() string {
	start, outcomes := cpuSeconds(), []string{}
	if s.Stdin != nil {
		if ended := attempt(func() string { return s.call(0, call{Member: "main"}) }); ended != "{}" {
			return ended
		}
	} else {
		os.Stdout.Truncate(0)
		os.Stderr.Truncate(0)
	}
	for place, each := range s.Script {
		trace.announce(place)
		outcomes = append(outcomes, attempt(func() string { return s.call(place, each) }))
	}
	return fmt.Sprintf(`{"cpu_seconds":%f,"calls":%s}`, cpuSeconds()-start, listed(outcomes))
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

// Only a panic that the user's code says itself is called one.
func attempt(run func() string) (outcome string) {
	defer func() {
		cause := recover()
		if trace.isOn = false; outcome != "" {
			return
		} else if message, isMisfit := cause.(misfit); isMisfit {
			outcome = failure("arguments", string(message), 0)
			return
		}
		name, line, places := "panic: ", 0, make([]uintptr, 100)
		for frames, more := runtime.CallersFrames(places[:runtime.Callers(3, places)]), true; more && line == 0; {
			var frame runtime.Frame
			if frame, more = frames.Next(); strings.HasSuffix(frame.File, userFile) {
				line = frame.Line
			} else {
				name = "runtime error: "
			}
		}
		if _, isAccident := cause.(runtime.Error); isAccident {
			name = "runtime error: "
		}
		outcome = thrown(name, cause, line)
	}()
	return run()
}

func thrown(name string, cause any, line int) string {
	if kind, what := lackBehind(cause); kind != "" {
		return fmt.Sprintf(`{"lacks":[%q,%s]}`, kind, quoted(what))
	}
	return failure("exception", name+strings.TrimPrefix(fmt.Sprint(cause), name), line)
}

func (s *script) call(place int, c call) string {
	results, shown := s.prepared(c)()
	if last := len(results) - 1; last >= 0 && results[last].Type() == errorType {
		if !results[last].IsNil() {
			return thrown("error: ", results[last].Interface(), 0)
		}
		results = results[:last]
	}
	returned := reflect.ValueOf(&results).Elem()
	if len(results) > 0 {
		s.results[place] = addressable(drained(results[0]))
	}
	if trace.isOn = false; len(results) < 2 {
		returned = s.results[place]
	} else if len(results) == 2 && results[1].Kind() == reflect.Bool {
		returned = reflect.ValueOf(flagged(results))
	}
	fields := []string{}
	if c.Shows {
		fields = append(fields, `"returned":`+snapshot(returned, outcomeCells), `"args":`+shown())
	}
	if tag, content := tagOf(c.State); tag != "" {
		fields = append(fields, `"state":`+snapshot(s.held(tag, content, nil), stateCells))
	}
	return "{" + strings.Join(fields, ",") + "}"
}

// What a key stands for, by preference in the package of that file.
func (s *script) offered(key, file string) (found []reflect.Value) {
	for _, each := range s.packages {
		own := []reflect.Value{}
		for _, offer := range each.Offers {
			if offer.Key == key {
				own = append(own, reflect.ValueOf(offer.Value))
			}
		}
		for _, name := range each.Files {
			if name == file && len(own) > 0 {
				return own
			}
		}
		found = append(found, own...)
	}
	return found
}

// Gives a call's results, and a function that shows its arguments.
type invocation func() ([]reflect.Value, func() string)

func (s *script) prepared(c call) (found invocation) {
	overloads, receiver := s.offered(c.Member, c.File), reflect.Value{}
	if tag, content := tagOf(c.On); tag != "" {
		receiver = s.held(tag, content, nil)
		_, method, _ := strings.Cut(c.Member, ".")
		if own := reflect.Indirect(receiver); own.IsValid() {
			overloads = append(s.offered(className(own.Type())+"."+method, c.File), overloads...)
		}
	} else if len(overloads) == 0 {
		overloads, receiver = s.anyMethod(c.Member)
	}
	problem := misfit("there is no " + c.Member)
	for _, each := range overloads {
		if problem = tried(func() { found = s.bound(each, receiver, c) }); problem == "" {
			return found
		}
	}
	panic(problem)
}

// The first method of that name, and a new object to call it on.
func (s *script) anyMethod(name string) ([]reflect.Value, reflect.Value) {
	for _, each := range s.packages {
		for _, offer := range each.Offers {
			if class, method, _ := strings.Cut(offer.Key, "."); method == name {
				made, _ := s.prepared(call{Member: class + ".<constructor>"})()
				return s.offered(offer.Key, ""), addressable(made[0])
			}
		}
	}
	return nil, reflect.Value{}
}

func tried(run func()) (problem misfit) {
	defer func() {
		if cause := recover(); cause != nil {
			problem = misfit(fmt.Sprint(cause))
		}
	}()
	run()
	return ""
}

func (s *script) bound(function, receiver reflect.Value, c call) invocation {
	if function.Kind() == reflect.Pointer { // A struct without a constructor takes its fields.
		function = reflect.New(function.Type().Elem())
		s.loadFields(function.Elem(), c.Args)
	}
	if function.Kind() != reflect.Func {
		return func() ([]reflect.Value, func() string) {
			return []reflect.Value{function}, func() string { return "[]" }
		}
	}
	t, args, invoke := function.Type(), []reflect.Value{}, function.Call
	if receiver.IsValid() {
		args = append(args, adapted(receiver, t.In(0)))
	}
	if len(args) < t.NumIn() && t.In(len(args)) == contextType {
		args = append(args, reflect.ValueOf(context.Background()))
	}
	first, last := len(args), t.NumIn()-1
	if count := first + len(c.Args); count != last+1 && !(t.IsVariadic() && count >= last) {
		panic(misfit(fmt.Sprintf("%s takes %d arguments, not %d", c.Member, last+1-first, len(c.Args))))
	}
	special := make([]func() string, len(c.Args))
	for n, each := range c.Args {
		var own reflect.Value
		s.afterwards = nil
		if !t.IsVariadic() || first+n < last {
			own = s.loaded(t.In(first+n), each)
		} else if !c.Spreads && first+len(c.Args) == last+1 && tried(func() { own = s.loaded(t.In(last), each) }) == "" {
			invoke = function.CallSlice
		} else {
			own = s.loaded(t.In(last).Elem(), each)
		}
		if tag, _ := tagOf(each); tag == "function" || tag == "file" {
			special[n] = s.afterwards
		}
		args = append(args, own)
	}
	shown := func() string {
		for n, each := range special {
			if each != nil {
				args[first+n] = reflect.ValueOf(verbatim(each()))
			}
		}
		return snapshot(reflect.ValueOf(args[first:]), outcomeCells)
	}
	return func() ([]reflect.Value, func() string) {
		trace.isOn, trace.depth = IsTraced, 0
		return invoke(args), shown
	}
}

// The first items of a channel or an iterator. Any other value stays as it is.
func drained(result reflect.Value) reflect.Value {
	t, items := result.Type(), []reflect.Value{}
	take := func(item reflect.Value) bool {
		if len(items) == mostDrained {
			item = reflect.ValueOf(verbatim(opaque))
		}
		items = append(items, item)
		return len(items) <= mostDrained
	}
	if t.Kind() == reflect.Chan && !result.IsNil() {
		for item, isOpen := result.Recv(); isOpen && take(item); item, isOpen = result.Recv() {
		}
	} else if t.Kind() == reflect.Func && t.NumIn() == 1 && t.NumOut() == 0 && t.In(0).Kind() == reflect.Func && t.In(0).NumOut() == 1 {
		result.Call([]reflect.Value{reflect.MakeFunc(t.In(0), func(given []reflect.Value) []reflect.Value {
			if len(given) != 1 {
				given = []reflect.Value{reflect.ValueOf(given)}
			}
			return []reflect.Value{reflect.ValueOf(take(given[0]))}
		})})
	} else {
		return result
	}
	return reflect.ValueOf(items)
}

// Package ruler is linked with all the variants of a build, and speaks the protocol of ruler/running/wire.py.
//
// The process that RulER starts only supervises. Tests run in a worker: the same program, started again.
// Variants that can keep no state share one worker, and any other test gets a new one.
package ruler

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
	_ "unsafe" // for go:linkname
)

const (
	wantedVariable = "RULER_PACKAGES"
	userFile       = "program.go"
	mostOutput     = 8 << 20
	initialised    = 2
)

// For each package of the build, the runtime's note of whether it has been initialised.
//
//go:linkname packages main.Packages
var packages []struct {
	key   string
	state *uint32
}

// This runs before any variant is initialised. A supervisor never gets further, and a worker ticks off the
// packages that it does not want.
func init() {
	wanted, isWorker := os.LookupEnv(wantedVariable)
	if !isWorker {
		supervise(os.Args[1], os.Args[2:])
		os.Exit(0)
	}
	for _, each := range packages {
		if !strings.Contains(wanted, each.key) && *each.state == 0 {
			*each.state = initialised
		}
	}
	prepareWorker()
}

// Each variant is the keys of its packages, and so is `stateless`.
func supervise(stateless string, variants []string) {
	var request struct {
		Tests         []json.RawMessage
		Seconds       float64
		Variant, Test int
	}
	var shared *worker
	for requests := json.NewDecoder(os.Stdin); ; {
		if request.Test = -1; requests.Decode(&request) != nil {
			return
		} else if request.Test < 0 {
			continue
		}
		keys, test := variants[request.Variant], request.Tests[request.Test]
		var whole struct{ Stdin *string }
		json.Unmarshal(test, &whole)
		canShare := whole.Stdin == nil
		for _, key := range strings.Fields(keys) {
			canShare = canShare && strings.Contains(stateless, key)
		}
		if !canShare {
			own := startWorker(keys, whole.Stdin)
			fmt.Println(own.run(keys, test, request.Seconds))
			own.stop()
			continue
		}
		if shared == nil || shared.ended != nil {
			shared = startWorker(stateless, nil)
		}
		fmt.Println(shared.run(keys, test, request.Seconds))
	}
}

type worker struct {
	process *os.Process
	isWhole bool
	// Its standard input, output and error, and then the pipes for its reports and its jobs.
	files   [5]*os.File
	reports chan string
	ended   *os.ProcessState
}

func startWorker(keys string, stdin *string) *worker {
	w := &worker{isWhole: stdin != nil, reports: make(chan string, 64)}
	for n := range w.files[:3] {
		path := filepath.Join(filepath.Dir(os.Args[0]), "stream")
		w.files[n], _ = os.OpenFile(path, os.O_CREATE|os.O_RDWR|os.O_APPEND, 0o600)
		os.Remove(path)
	}
	if w.isWhole {
		w.files[0].WriteString(*stdin)
		w.files[0].Seek(0, io.SeekStart)
	}
	given := w.files
	w.files[3], given[3], _ = os.Pipe()
	given[4], w.files[4], _ = os.Pipe()
	var err error
	setting := os.ProcAttr{Files: given[:], Env: append(os.Environ(), wantedVariable+"="+keys)}
	if w.process, err = os.StartProcess(os.Args[0], os.Args[:1], &setting); err != nil {
		panic(err)
	}
	given[3].Close()
	given[4].Close()
	go func() {
		defer close(w.reports)
		for lines := bufio.NewReader(w.files[3]); ; {
			line, err := lines.ReadString('\n')
			if err != nil {
				return
			}
			w.reports <- line
		}
	}()
	return w
}

// Passes the steps on, and gives the outcome.
func (w *worker) run(keys string, test []byte, seconds float64) string {
	go fmt.Fprintf(w.files[4], "{\"keys\":%q,\"test\":%s}", keys, test)
	patrol := time.NewTicker(20 * time.Millisecond)
	defer patrol.Stop()
	for before := -1.0; ; {
		select {
		case line, isAlive := <-w.reports:
			if isAlive && line[0] == '[' {
				os.Stdout.WriteString(line)
			} else if isAlive && !strings.HasPrefix(line, `{"cpu_seconds"`) {
				return strings.TrimSpace(line)
			} else if isAlive {
				return `{"stdout":` + quoted(contents(w.files[1])) + "," + strings.TrimSpace(line[1:])
			} else {
				return w.death()
			}
		case <-patrol.C:
			if spent := w.cpuSeconds(); before < 0 {
				before = spent
			} else if spent-before > seconds {
				w.stop()
				return failure("timeout", "ran out of time", 0)
			}
			if size(w.files[1])+size(w.files[2]) > mostOutput {
				w.stop()
				return failure("output", "wrote too much", 0)
			}
		}
	}
}

// The outcome of a worker that ended without giving one.
func (w *worker) death() string {
	printed, said := contents(w.files[1]), "\n"+contents(w.files[2])
	w.ended, _ = w.process.Wait()
	w.stop()
	if w.isWhole && w.ended.Success() {
		return fmt.Sprintf(`{"stdout":%s,"cpu_seconds":%f}`, quoted(printed), w.ended.UserTime().Seconds())
	}
	if strings.Contains(said, "out of memory") {
		return failure("memory", "ran out of memory", 0)
	}
	for _, start := range []string{"\nfatal error: ", "\npanic: "} {
		if _, rest, found := strings.Cut(said, start); found {
			message, _, _ := strings.Cut(rest, "\n")
			_, place, _ := strings.Cut(rest, userFile+":")
			line := 0
			fmt.Sscanf(place, "%d", &line)
			if !strings.HasPrefix(message, "runtime error") {
				message = start[1:] + message
			}
			return failure("exception", message, line)
		}
	}
	return failure("crash", strings.TrimSuffix(w.ended.String()+": "+strings.TrimSpace(said), ": "), 0)
}

func (w *worker) stop() {
	if w.ended == nil {
		w.process.Kill()
		w.ended, _ = w.process.Wait()
	}
	for _, each := range w.files {
		each.Close()
	}
	for range w.reports {
	}
}

// Where the system does not tell, the time that has passed stands for it.
func (w *worker) cpuSeconds() float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", w.process.Pid))
	fields := strings.Fields(string(status))
	if err != nil || len(fields) < 15 {
		return float64(time.Now().UnixMilli()) / 1000
	}
	user, _ := strconv.ParseFloat(fields[13], 64)
	system, _ := strconv.ParseFloat(fields[14], 64)
	return (user + system) / 100
}

func size(file *os.File) int64 {
	if status, err := file.Stat(); err == nil {
		return status.Size()
	}
	return 0
}

func contents(file *os.File) string {
	text, _ := io.ReadAll(io.NewSectionReader(file, 0, mostOutput))
	return string(text)
}

func failure(kind, message string, line int) string {
	return fmt.Sprintf(`{"failure":%q,"message":%s,"line":%d}`, kind, quoted(fmt.Sprintf("%.500s", message)), line)
}

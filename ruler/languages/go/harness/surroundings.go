package ruler

// What a program calls in place of some functions of the library: see HOOKS in ../unit.py.

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"syscall"
	"time"
)

func Now() time.Time                  { return time.Date(2024, 3, 15, 12, 0, 0, 0, time.UTC) }
func Since(t time.Time) time.Duration { return Now().Sub(t) }
func Until(t time.Time) time.Duration { return t.Sub(Now()) }
func Sleep(time.Duration)             { runtime.Gosched() }

// The environment variables that the program has looked for in vain.
var unset []string

func LookupEnv(name string) (string, bool) {
	value, isSet := os.LookupEnv(name)
	if !isSet {
		unset = append(unset, name)
	}
	return value, isSet
}

func Getenv(name string) string {
	value, _ := LookupEnv(name)
	return value
}

// What was missing, as ruler/running/wire.py names it. An unset variable reads as "".
func lackBehind(cause any) (kind, name string) {
	var ofPath *fs.PathError
	err, _ := cause.(error)
	if errors.Is(err, syscall.ENETUNREACH) || errors.Is(err, syscall.ECONNREFUSED) {
		return "network", ""
	} else if errors.As(err, &ofPath) && errors.Is(err, syscall.EROFS) {
		return "writing", ofPath.Path
	} else if ofPath != nil && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission)) {
		return "file", ofPath.Path
	}
	for _, each := range unset {
		if said := fmt.Sprint(cause); strings.Contains(said, each) || strings.Contains(said, `parsing ""`) {
			return "variable", each
		}
	}
	return "", ""
}

// In a trace, buffers take no more of the input than they are asked for, so that its position means something.
type bytewise struct{ io.Reader }

func (b bytewise) Read(buffer []byte) (int, error) {
	if IsTraced && b.Reader == io.Reader(os.Stdin) && len(buffer) > 1 {
		buffer = buffer[:1]
	}
	return b.Reader.Read(buffer)
}

func NewReader(r io.Reader) *bufio.Reader   { return bufio.NewReader(bytewise{r}) }
func NewScanner(r io.Reader) *bufio.Scanner { return bufio.NewScanner(bytewise{r}) }

// How many bytes the program has printed into its buffer.
var unflushed = func() int { return 0 }

func NewWriter(w io.Writer) *bufio.Writer {
	made := bufio.NewWriter(w)
	if w == io.Writer(os.Stdout) {
		unflushed = made.Buffered
	}
	return made
}

// Print is for samples, which show a rune or a byte as its letter.
func Print(values ...any) {
	for n, each := range values {
		switch each.(type) {
		case rune, byte:
			values[n] = fmt.Sprintf("%c", each)
		}
	}
	fmt.Println(values...)
}

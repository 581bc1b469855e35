package ruler

// The recorder has this file too.

import (
	"runtime"
	"strings"
)

// Whether a panic is what runs the deferred function that asks. To recover would change the program.
func isPanicking() bool {
	places := make([]uintptr, 4)
	for frames := runtime.CallersFrames(places[:runtime.Callers(3, places)]); ; {
		caller, _ := frames.Next()
		if caller.Function == "runtime.gopanic" || !strings.HasPrefix(caller.Function, "runtime.") {
			return caller.Function == "runtime.gopanic"
		}
	}
}

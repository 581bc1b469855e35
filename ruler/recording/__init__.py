"""`ruler record`: turns the calls that a command makes into the source into tests.

Each language's module `recording` has `prepare(plan, environment)`, which gives the variables under which
its programs write the events of `ruler.recording.events`.
"""

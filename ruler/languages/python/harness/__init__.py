"""The part of the Python runner that lives in the sandbox.

It is imported there as a package of its own, so it uses only the standard library, and little of
that: whatever it loads is paid for at each start and each fork.
"""

NODES = "ruler_nodes"
"""The module with the nodes that a program may use without defining them."""
DRIVER_FAILED = "__ruler_driver_failed__"
"""The built-in that handles an error in what is left of a driver."""
CHOICE = "_ruler_choice"
"""The builtin that holds a test's `choice`."""

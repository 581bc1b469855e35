"""The extension that cffi builds from native/ruler.h. `ruler.native` is its only user."""

from typing import Any

ffi: Any
lib: Any

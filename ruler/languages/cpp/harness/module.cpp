// Linked last into each module, so that these two run before and after its globals are made.
#include "reuse.hpp"

[[gnu::constructor(101)]] static void before_globals() { const ruler::HarnessAllocates until_now; }
[[gnu::constructor]] static void after_globals() { const ruler::HarnessAllocates from_now_on; }

// What replaces a function of a library's. It is linked into each program, to come before AddressSanitizer.
#include <sys/time.h>

#include <cstdlib>
#include <new>

#include "blocks.hpp"

// Writing the report must not count as the program's time.
extern "C" void __asan_on_error() {
  const itimerval never = {};
  setitimer(ITIMER_PROF, &never, nullptr);
}

[[gnu::weak]] void *operator new[](size_t bytes) {
  char *start = static_cast<char *>(malloc(bytes));
  if (!start) throw std::bad_alloc();
  ruler::remember({start, start + bytes, true});
  return start;
}

[[gnu::weak]] void operator delete[](void *start) noexcept {
  ruler::forget(start);
  free(start);
}

[[gnu::weak]] void operator delete[](void *start, size_t) noexcept { operator delete[](start); }
[[gnu::weak]] void *operator new[](size_t bytes, const std::nothrow_t &) noexcept { return malloc(bytes); }

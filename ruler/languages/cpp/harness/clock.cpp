// Stands between a program and the time of day. Steady clocks, and the harness's timers, run as ever.
#include <sys/syscall.h>
#include <sys/time.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <ctime>

#include "request.hpp"

namespace ruler {

constexpr time_t NOW = 1710504000;  // 2024-03-15T12:00:00Z

// Random numbers that are seeded by the clock must still vary with the test's seed.
static timespec now() { return {NOW, request.seed % 500}; }

}  // namespace ruler

[[gnu::weak]] std::chrono::system_clock::time_point std::chrono::system_clock::now() noexcept {
  return time_point(seconds(ruler::NOW) + duration_cast<duration>(nanoseconds(ruler::now().tv_nsec)));
}

extern "C" {

[[gnu::weak]] time_t time(time_t *result) noexcept { return result ? *result = ruler::NOW : ruler::NOW; }

[[gnu::weak]] int gettimeofday(timeval *result, void *) noexcept { return *result = {ruler::NOW, 0}, 0; }

[[gnu::weak]] int timespec_get(timespec *result, int base) noexcept { return *result = ruler::now(), base; }

[[gnu::weak]] int clock_gettime(clockid_t clock, timespec *result) noexcept {
  if (clock != CLOCK_REALTIME && clock != CLOCK_REALTIME_COARSE) return syscall(SYS_clock_gettime, clock, result);
  return *result = ruler::now(), 0;
}

[[gnu::weak]] void srand(unsigned seed) noexcept { srandom(seed == ruler::NOW ? seed + ruler::request.seed : seed); }

}  // extern "C"

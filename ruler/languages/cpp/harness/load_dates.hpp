// Turns a test's dates, times and durations into those of <chrono> and <ctime>.
#pragma once
#include "dates.hpp"
#include "fitting.hpp"

namespace ruler {

// A time of day is one on 1 January 1900.
inline std::tm calendar_of(const Json &value, bool is_date) {
  constexpr long START_OF_1900 = -2208988800;
  const bool is_clock = value.kind == Json::Kind::clock && !is_date;
  expect(value.kind == Json::Kind::instant || is_clock, value);
  expect(value.whole % (1'000'000 * (is_date ? DAY : 1)) == 0, value);
  const std::time_t seconds = value.whole / 1'000'000 + is_clock * START_OF_1900;
  std::tm fields;
  return *gmtime_r(&seconds, &fields);
}

// No time is cut to fit a coarser type.
template <class T> T duration_of(const Json &value) {
  const __int128 scaled = value.whole * T::period::den, unit = __int128(1'000'000) * T::period::num;
  using Count = typename T::rep;
  if constexpr (std::is_floating_point_v<Count>) return T((long double)scaled / unit);
  else return expect(Count(scaled / unit) * unit == scaled, value), T(Count(scaled / unit));
}

template <class T> void load_dated(T &target, const Json &value) {
  if constexpr (Duration<T>) {
    expect(value.kind == Json::Kind::duration || value.kind == Json::Kind::clock, value);
    target = duration_of<T>(value);
  } else if constexpr (TimeOfDay<T>) {
    expect(value.kind == Json::Kind::clock || value.kind == Json::Kind::duration, value);
    target = T(duration_of<typename T::precision>(value));
  } else if constexpr (Instant<T>) {
    expect(value.kind == Json::Kind::instant, value);
    target = T(duration_of<typename T::duration>(value));
  } else if constexpr (Date<T>) {
    const std::tm day = calendar_of(value, true);
    using Year = decltype(target.year());
    using Month = decltype(target.month());
    using Day = decltype(target.day());
    if constexpr (std::is_constructible_v<T, Year, Month, Day>)
      target = T(Year(day.tm_year + 1900), Month(day.tm_mon + 1), Day(day.tm_mday));
    else throw Misfit{};
  } else {
    target = calendar_of(value, false);
  }
}

}  // namespace ruler

// Dates, times and durations. Their types are known by their members, so that no unit needs <chrono>.
// Like show.hpp, this is C++11.
#pragma once
#include <ctime>

#include "traits.hpp"

namespace ruler {

constexpr long DAY = 86400;

RULER_TRAIT(Duration, T::period::num, some<const T>().count());
RULER_TRAIT(TimePoint, sizeof(typename T::clock), some<const T>().time_since_epoch());
RULER_TRAIT(OfOwnEpoch, T::clock::now());
RULER_TRAIT(OfSystem, T::clock::to_time_t(T::clock::now()));
// Of the system's clock, or a reading without a zone. A steady clock's points name no day.
template <class T> constexpr bool Instant = TimePoint<T> && (OfSystem<T> || !OfOwnEpoch<T>);
RULER_TRAIT(Date, int(some<const T>().year()), unsigned(some<const T>().month()), unsigned(some<const T>().day()),
            some<const T>().ok());
RULER_TRAIT(TimeOfDay, sizeof(typename T::precision), some<const T>().to_duration());
template <class T> constexpr bool Dated =
    Duration<T> || Instant<T> || Date<T> || TimeOfDay<T> || std::is_same<T, std::tm>::value;

// In seconds, since 1970 or since midnight. What lies beyond the years 1 to 9999 is opaque.
void put_duration(long double seconds);
void put_instant(long double seconds, bool is_date);
void put_time_of_day(long double seconds);
// A day that no calendar has, such as 30 February, is a text, which equals no date.
void put_calendar(std::tm fields, bool is_date);

template <class T> long double seconds_in(const T &duration) {
  return (long double)duration.count() * T::period::num / T::period::den;
}

template <class T> void show_dated(const T &value) {
  if constexpr (Duration<T>) put_duration(seconds_in(value));
  else if constexpr (Instant<T>)
    put_instant(seconds_in(value.time_since_epoch()), T::period::num % DAY == 0 && T::period::den == 1);
  else if constexpr (TimeOfDay<T>) put_time_of_day(seconds_in(value.to_duration()));
  else if constexpr (Date<T>)
    put_calendar({0, 0, 0, int(unsigned(value.day())), int(unsigned(value.month())) - 1, int(value.year()) - 1900},
                 true);
  else put_calendar(value, false);
}

}  // namespace ruler

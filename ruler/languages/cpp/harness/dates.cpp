#include "dates.hpp"

#include <cmath>
#include <cstdio>

#include "output.hpp"

namespace ruler {

namespace {

constexpr long FIRST_SECOND = -62135596800, END_SECOND = 253402300800, MICROSECONDS = 1000000;

// Without a tag, it is a text. The wire has "2024-01-06", "10:00:00.250000" and both with a "T" and a "Z".
void put_reading(const char *tag, const std::tm &at, long microseconds, bool has_day, bool has_time) {
  char text[128], *end = text;
  if (has_day) end += snprintf(end, 48, "%04ld-%02ld-%02d", at.tm_year + 1900L, at.tm_mon + 1L, at.tm_mday);
  if (has_time)
    snprintf(end, 80, "%s%02d:%02d:%02d.%06ld%s", has_day ? "T" : "", at.tm_hour, at.tm_min, at.tm_sec, microseconds,
             has_day ? "Z" : "");
  if (tag) put("{\""), put(tag), put("\":");
  put_quoted(text);
  if (tag) put("}");
}

void put_moment(const char *tag, long double seconds, bool has_day, bool has_time) {
  if (!(FIRST_SECOND <= seconds && seconds < END_SECOND - 1)) return put_opaque();
  const long long all = llroundl(seconds * MICROSECONDS);
  const long fraction = (all % MICROSECONDS + MICROSECONDS) % MICROSECONDS;
  const std::time_t whole = (all - fraction) / MICROSECONDS;
  std::tm fields;
  put_reading(tag, *gmtime_r(&whole, &fields), fraction, has_day, has_time);
}

}  // namespace

RULER_INLINE void put_duration(long double seconds) {
  if (!(std::fabs(seconds) < END_SECOND - FIRST_SECOND)) return put_opaque();
  const double plain = seconds;
  put("{\"duration\":"), put_scalar({Scalar::floating, sizeof plain}, &plain), put("}");
}

RULER_INLINE void put_instant(long double seconds, bool is_date) {
  put_moment(is_date ? "date" : "time", seconds, true, !is_date);
}

RULER_INLINE void put_time_of_day(long double seconds) {
  0 <= seconds && seconds < DAY ? put_moment("clock", seconds, false, true) : put_duration(seconds);
}

RULER_INLINE void put_calendar(std::tm fields, bool is_date) {
  // Where only a time was parsed, other languages have 1 January 1900.
  if (!fields.tm_year && !fields.tm_mon && !fields.tm_mday) fields.tm_mday = 1;
  std::tm normal = fields;
  const std::time_t seconds = timegm(&normal);
  const bool is_normal = normal.tm_mon == fields.tm_mon && normal.tm_mday == fields.tm_mday &&
                         normal.tm_hour == fields.tm_hour && normal.tm_min == fields.tm_min;
  // In a trace, a `tm` may be on its way to `mktime`.
  if (is_normal || (output.tracing && !is_date)) put_instant(seconds, is_date);
  else put_reading(nullptr, fields, 0, true, !is_date);
}

}  // namespace ruler

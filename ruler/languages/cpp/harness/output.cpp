#include "output.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstring>
#ifndef RULER_RECORDING
#include <charconv>
#endif

#include "blocks.hpp"

namespace ruler {

RULER_INLINE Output output;

// The objects of the value that is being written, and a hash table of their numbers.
constexpr size_t MOST_OBJECTS = RECORDING ? 1 << 12 : 1 << 17, NUMBER_SLOTS = 2 * MOST_OBJECTS;
RULER_INLINE Object objects[MOST_OBJECTS];
RULER_INLINE uint32_t numbers[NUMBER_SLOTS], slots[MOST_OBJECTS];
RULER_INLINE size_t object_count;

namespace {

constexpr unsigned char STACK_PATTERN = 0xfe, HEAP_PATTERN = 0x5a;
constexpr size_t LONGEST_TRACED = 20000;
constexpr long DEEPEST = RECORDING ? 100 : 12;

template <class T> T read(const void *cell) {
  T value;
  memcpy(&value, cell, sizeof value);
  return value;
}

void mix(const void *start, size_t length) {
  for (auto *bytes = static_cast<const char *>(start); length;) {
    uint64_t word = 0;
    const size_t taken = std::min(length, sizeof word);
    if (taken == sizeof word) word = read<uint64_t>(bytes);
    else memcpy(&word, bytes, taken);
    output.hash = (output.hash ^ output.hash >> 29 ^ word) * 0x9e3779b97f4a7c15 + taken;
    bytes += taken, length -= taken;
  }
}

// The heap's pattern is also the letter Z, so it counts only in a run inside a fresh block.
bool in_heap_pattern(const char *cell) {
  const Block *block = *cell == HEAP_PATTERN ? block_at(cell) : nullptr;
  if (!block || !block->is_perturbed) return false;
  return (cell > block->start && cell[-1] == *cell) || (cell + 1 < block->end && cell[1] == *cell);
}

bool is_undefined(Scalar type, const void *cell) {
  auto *bytes = static_cast<const unsigned char *>(cell);
  if (type.kind == Scalar::boolean) return *bytes > 1;
  if (type.kind == Scalar::character)
    return *bytes == STACK_PATTERN || in_heap_pattern(static_cast<const char *>(cell));
  if (type.size == 1 || (*bytes != STACK_PATTERN && *bytes != HEAP_PATTERN)) return false;
  return memcmp(bytes, bytes + 1, std::min<size_t>(type.size, 8) - 1) == 0;  // A long double ends in padding.
}

void put_unsigned(unsigned __int128 number) {
  char digits[40], *const end = digits + sizeof digits, *first = end;
  for (; number >> 64; number /= 10) *--first = '0' + number % 10;  // Wide division is slow.
  uint64_t rest = number;
  do *--first = '0' + rest % 10;
  while (rest /= 10);
  put({first, size_t(end - first)});
}

void put_whole(Scalar type, const void *cell) {
  unsigned __int128 bits = 0;
  memcpy(&bits, cell, type.size);
  const int spare = 128 - 8 * type.size;
  if (type.kind == Scalar::signed_integer) put_integer(__int128(bits << spare) >> spare);
  else put_unsigned(bits);
}

void put_floating(double number) {
  if (std::isnan(number)) return put(R"({"float":"nan"})");
  if (std::isinf(number)) return put(number < 0 ? R"({"float":"-inf"})" : R"({"float":"inf"})");
  char digits[32];
#ifdef RULER_RECORDING
  snprintf(digits, sizeof digits, "%.16e", number);
  if (char *comma = strchr(digits, ',')) *comma = '.';  // In some locales.
  put(digits);
#else
  const char *end = std::to_chars(digits, digits + sizeof digits, number, std::chars_format::scientific).ptr;
  put({digits, size_t(end - digits)});
#endif
}

void put_unit(uint16_t unit) {
  static const char hex[] = "0123456789abcdef";
  const char escape[] = {'\\', 'u', hex[unit >> 12], hex[unit >> 8 & 15], hex[unit >> 4 & 15], hex[unit & 15]};
  put({escape, sizeof escape});
}

void put_escape(unsigned char byte) { byte == '\n' ? put("\\n") : put_unit(byte); }

}  // namespace

RULER_INLINE void put(Chars json) {
  if (output.hashing) return mix(json.data, json.size);
  Channel &channel = *output.channel;
  if (json.size > sizeof channel.text - channel.end) raise(SIGXFSZ);
  memcpy(channel.text + channel.end, json.data, json.size);
  channel.end += json.size;
}

RULER_INLINE void put_integer(__int128 number) {
  if (number < 0) put("-");
  put_unsigned(number < 0 ? -static_cast<unsigned __int128>(number) : number);
}

RULER_INLINE void put_quoted(Chars text) {
  if (output.hashing) return put(text);
  put("\"");
  for (const char *at = text.data; at != text.data + text.size; ++at) {
    if (static_cast<unsigned char>(*at) < ' ' || *at == '"' || *at == '\\') put_escape(*at);
    else put({at, 1});
  }
  put("\"");
}

RULER_INLINE void put_string(Chars text) {
  if (output.tracing && text.size > LONGEST_TRACED) return put_opaque();
  output.cells_left -= text.size / 16;
  put_quoted(text);
}

RULER_INLINE void put_wide(const void *units, size_t count, size_t unit_size) {
  if (output.tracing && count > LONGEST_TRACED) return put_opaque();
  output.cells_left -= count / 16;
  put("\"");
  for (const char *at = static_cast<const char *>(units); count--; at += unit_size) {
    const uint32_t point = unit_size == 2 ? read<uint16_t>(at) : read<uint32_t>(at);
    if (point >> 16) put_unit(0xd7c0 + (point >> 10)), put_unit(0xdc00 + (point & 0x3ff));
    else put_unit(point);
  }
  put("\"");
}

RULER_INLINE void put_object(Object object) {
  size_t slot = (reinterpret_cast<uintptr_t>(object.address) >> 3) % NUMBER_SLOTS;
  for (; numbers[slot]; slot = (slot + 1) % NUMBER_SLOTS) {
    const Object &known = objects[numbers[slot] - 1];
    if (known.address == object.address && known.put_fields == object.put_fields) break;
    object.sharing += known.address == object.address;
  }
  if (!numbers[slot]) {
    if (object_count == MOST_OBJECTS) return put_opaque();
    slots[object_count] = slot;
    objects[object_count] = object;
    numbers[slot] = ++object_count;
  }
  put(R"({"object":)"), put_integer(numbers[slot] - 1), put("}");
}

RULER_INLINE size_t begin_value() {
  while (object_count) numbers[slots[--object_count]] = 0;
  return output.channel->end;
}

RULER_INLINE void end_value(size_t start) {
  if (!object_count) return;
  const Chars opening = R"({"graph":[)";
  put(opening);
  if (!output.hashing) {
    char *text = output.channel->text;
    std::rotate(text + start, text + output.channel->end - opening.size, text + output.channel->end);
  }
  put(",[");
  for (size_t index = 0; index < object_count && (!output.tracing || output.cells_left > 0); ++index) {
    put(index ? ",[" : "["), put_quoted(objects[index].name), put(",[");
    objects[index].put_fields(objects[index].address);
    put("]");
    if (RECORDING) put(","), put_integer(__int128(uintptr_t(objects[index].address)) * 16 + objects[index].sharing);
    put("]");
  }
  put("]]}");
}

RULER_INLINE void put_opaque() { put(R"({"unknown":"opaque"})"); }
RULER_INLINE void put_undefined() { put(R"({"unknown":"undefined"})"); }

RULER_INLINE bool is_undefined_pointer(const void *cell) {
  return is_undefined({Scalar::unsigned_integer, sizeof cell}, cell);
}

RULER_INLINE void put_scalar(Scalar type, const void *cell) {
  if (output.hashing) return mix(cell, type.size);
  if (!RECORDING && output.tracing && is_undefined(type, cell)) return put_undefined();
  switch (type.kind) {
    case Scalar::boolean:
      if (read<unsigned char>(cell) > 1) return put_whole(type, cell);
      return put(read<bool>(cell) ? "true" : "false");
    case Scalar::character: put(R"({"char":")"), put_escape(read<char>(cell)); return put("\"}");
    case Scalar::floating:
      if (type.size == sizeof(float)) return put_floating(read<float>(cell));
      return put_floating(type.size == sizeof(double) ? read<double>(cell) : read<long double>(cell));
    default: return put_whole(type, cell);
  }
}

RULER_INLINE Items::Items(const char *tag) : tag_(tag) {
  ++output.nesting;
  if (tag) put("{\""), put(tag), put("\":");
  put("[");
}

RULER_INLINE bool Items::next() {
  if (!first_) put(",");
  first_ = false;
  if (!output.tracing || (output.nesting <= DEEPEST && output.cells_left-- > 0)) return true;
  const bool holds_pairs = tag_ && (!strcmp(tag_, "dict") || !strcmp(tag_, "record"));
  if (holds_pairs) put("["), put_opaque(), put(","), put_opaque(), put("]");
  else put_opaque();
  return false;
}

RULER_INLINE void Items::scalars(Scalar type, const void *cells, size_t count) {
  if (output.hashing) {
    const size_t shown = std::min<size_t>(count, std::max(output.cells_left, 0L));
    output.cells_left -= shown;
    mix(cells, shown * type.size);
    return put(shown < count ? "..." : "");
  }
  for (size_t index = 0; index < count && next(); ++index)
    put_scalar(type, static_cast<const char *>(cells) + index * type.size);
}

RULER_INLINE void Items::close() {
  --output.nesting;
  put(tag_ ? "]}" : "]");
}

RULER_INLINE void send(const char *text, size_t length) {
  while (length) {
    const ssize_t written = write(output.descriptor, text, length);
    if (written < 0) _exit(1);
    text += written, length -= written;
  }
}

}  // namespace ruler

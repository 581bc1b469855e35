#include "output.hpp"

#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <csignal>
#include <cstring>

#include "blocks.hpp"

namespace ruler {

Output output;

namespace {

constexpr unsigned char STACK_PATTERN = 0xfe, HEAP_PATTERN = 0x5a;
constexpr long DEEPEST = 12;

// The objects of the value that is being written, and a hash table of their numbers.
constexpr size_t MOST_OBJECTS = 1 << 17;
Object objects[MOST_OBJECTS];
uint32_t numbers[2 * MOST_OBJECTS], slots[MOST_OBJECTS];
size_t object_count;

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
  char digits[40];
  put({digits, std::to_chars(digits, std::end(digits), number).ptr});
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
  put({digits, std::to_chars(digits, std::end(digits), number, std::chars_format::scientific).ptr});
}

void put_escape(unsigned char byte) {
  static const char hex[] = "0123456789abcdef";
  const char escape[] = {'\\', 'u', '0', '0', hex[byte >> 4], hex[byte & 15]};
  put(byte == '\n' ? "\\n" : std::string_view(escape, sizeof escape));
}

}  // namespace

void put(std::string_view json) {
  if (output.hashing) return mix(json.data(), json.size());
  Channel &channel = *output.channel;
  if (json.size() > sizeof channel.text - channel.end) raise(SIGXFSZ);
  memcpy(channel.text + channel.end, json.data(), json.size());
  channel.end += json.size();
}

void put_integer(__int128 number) {
  if (number < 0) put("-");
  put_unsigned(number < 0 ? -static_cast<unsigned __int128>(number) : number);
}

void put_quoted(std::string_view text) {
  if (output.hashing) return put(text);
  put("\"");
  for (const char &byte : text) {
    if (static_cast<unsigned char>(byte) < ' ' || byte == '"' || byte == '\\') put_escape(byte);
    else put({&byte, 1});
  }
  put("\"");
}

void put_string(std::string_view text) {
  constexpr size_t LONGEST_TRACED = 20'000;
  if (output.tracing && text.size() > LONGEST_TRACED) return put_opaque();
  output.cells_left -= text.size() / 16;
  put_quoted(text);
}

void put_object(Object object) {
  size_t slot = (reinterpret_cast<uintptr_t>(object.address) >> 3) % std::size(numbers);
  for (; numbers[slot]; slot = (slot + 1) % std::size(numbers)) {
    const Object &known = objects[numbers[slot] - 1];
    if (known.address == object.address && known.put_fields == object.put_fields) break;
  }
  if (!numbers[slot]) {
    if (object_count == MOST_OBJECTS) return put_opaque();
    slots[object_count] = slot;
    objects[object_count] = object;
    numbers[slot] = ++object_count;
  }
  put(R"({"object":)"), put_integer(numbers[slot] - 1), put("}");
}

size_t begin_value() {
  while (object_count) numbers[slots[--object_count]] = 0;
  return output.channel->end;
}

void end_value(size_t start) {
  if (!object_count) return;
  constexpr std::string_view opening = R"({"graph":[)";
  put(opening);
  if (!output.hashing) {
    char *text = output.channel->text;
    std::rotate(text + start, text + output.channel->end - opening.size(), text + output.channel->end);
  }
  put(",[");
  for (size_t index = 0; index < object_count && (!output.tracing || output.cells_left > 0); ++index) {
    put(index ? ",[" : "["), put_quoted(objects[index].name), put(",[");
    objects[index].put_fields(objects[index].address);
    put("]]");
  }
  put("]]}");
}

void put_opaque() { put(R"({"unknown":"opaque"})"); }
void put_undefined() { put(R"({"unknown":"undefined"})"); }

bool is_undefined_pointer(const void *cell) {
  return is_undefined({Scalar::unsigned_integer, sizeof cell}, cell);
}

void put_scalar(Scalar type, const void *cell) {
  if (output.hashing) return mix(cell, type.size);
  if (output.tracing && is_undefined(type, cell)) return put_undefined();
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

Items::Items(const char *tag) : tag_(tag) {
  ++output.nesting;
  if (tag) put("{\""), put(tag), put("\":");
  put("[");
}

bool Items::next() {
  if (!first_) put(",");
  first_ = false;
  if (!output.tracing || (output.nesting <= DEEPEST && output.cells_left-- > 0)) return true;
  const bool holds_pairs = tag_ && (!strcmp(tag_, "dict") || !strcmp(tag_, "record"));
  if (holds_pairs) put("["), put_opaque(), put(","), put_opaque(), put("]");
  else put_opaque();
  return false;
}

void Items::scalars(Scalar type, const void *cells, size_t count) {
  if (output.hashing) {
    const size_t shown = std::min<size_t>(count, std::max(output.cells_left, 0L));
    output.cells_left -= shown;
    mix(cells, shown * type.size);
    return put(shown < count ? "..." : "");
  }
  for (size_t index = 0; index < count && next(); ++index)
    put_scalar(type, static_cast<const char *>(cells) + index * type.size);
}

void Items::close() {
  --output.nesting;
  put(tag_ ? "]}" : "]");
}

void send(const char *text, size_t length) {
  while (length) {
    const ssize_t written = write(output.descriptor, text, length);
    if (written < 0) _exit(1);
    text += written, length -= written;
  }
}

}  // namespace ruler

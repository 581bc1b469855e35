#include "json.hpp"

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

namespace ruler {
namespace {

using Kind = Json::Kind;
using Tag = Json::Tag;

unsigned read_code_unit(const char *&cursor) {
  const char digits[] = {cursor[0], cursor[1], cursor[2], cursor[3], 0};
  cursor += 4;
  return strtoul(digits, nullptr, 16);
}

unsigned read_escape(const char *&cursor) {
  static const char letters[] = "bfnrt", meanings[] = "\b\f\n\r\t";
  const char letter = *cursor++;
  if (const char *found = strchr(letters, letter)) return meanings[found - letters];
  if (letter != 'u') return letter;
  const unsigned high = read_code_unit(cursor);
  if (high >> 10 != 0x36 || strncmp(cursor, "\\ud", 3) != 0) return high;
  cursor += 2;
  return 0x10000 + ((high & 0x3ff) << 10) + (read_code_unit(cursor) & 0x3ff);
}

void append_utf8(std::string &text, unsigned point) {
  static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
  int following = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
  text += char(leads[following] | point >> 6 * following);
  while (following--) text += char(0x80 | (point >> 6 * following & 0x3f));
}

Json parse_text(const char *&cursor) {
  Json value{Kind::text};
  for (++cursor; *cursor != '"';) {
    if (const char next = *cursor++; next == '\\') append_utf8(value.text, read_escape(cursor));
    else value.text += next;
  }
  ++cursor;
  return value;
}

Json parse_number(const char *&cursor) {
  const char *start = cursor;
  Json value{Kind::number, strtold(start, const_cast<char **>(&cursor))};
  if (start + strspn(start, "-0123456789") != cursor) {
    value.whole = std::fabs(value.real) < 1e38L ? __int128(value.real) : 0;
    value.tag = Tag::fraction;
    return value;
  }
  unsigned __int128 size = 0;
  for (const char *digit = start + (*start == '-'); digit != cursor; ++digit)
    size = size * 10 + (*digit - '0');
  value.whole = *start == '-' ? -size : size;
  return value;
}

Json parse_items(const char *&cursor, Kind kind, char closer) {
  Json value{kind};
  for (++cursor; *cursor != closer;) {
    // Keys and standard input are never read as lists of characters.
    const bool plain = kind == Kind::object && cursor[strspn(cursor, ",:")] == '"';
    value.items.push_back(plain ? parse_text(cursor += strspn(cursor, ",:")) : parse_json(cursor));
  }
  ++cursor;
  return value;
}

Json with_characters(Json value) {
  for (char character : value.text) value.items.push_back({Kind::text, 0, 0, std::string(1, character)});
  return value;
}

Json tagged(Json value, Tag tag) { return value.tag = tag, value; }

// A date, a time of day, or both with a "T" between them.
Json parse_moment(Kind kind, const char *text) {
  std::tm at = {.tm_mday = 1, .tm_mon = 1, .tm_year = 1970};
  int length = 0;
  long double seconds = 0;
  if (kind == Kind::instant) sscanf(text, "%d-%d-%d%n", &at.tm_year, &at.tm_mon, &at.tm_mday, &length);
  sscanf(text + length + (text[length] == 'T'), "%d:%d:%Lf", &at.tm_hour, &at.tm_min, &seconds);
  at.tm_year -= 1900, at.tm_mon -= 1;
  return {kind, 0, timegm(&at) * __int128(1'000'000) + llroundl(seconds * 1e6)};
}

Json parse_bytes(const std::string &digits) {
  Json value{.kind = Kind::list, .tag = Tag::bytes};
  for (size_t at = 0; at + 1 < digits.size(); at += 2) {
    const int octet = std::stoi(digits.substr(at, 2), nullptr, 16);
    value.text += char(octet), value.items.push_back({Kind::number, (long double)octet, octet});
  }
  return value;
}

Json untagged(Json object) {
  if (object.items.size() != 2) return object;
  const std::string &tag = object.items[0].text;
  Json &content = object.items[1];
  const char *digits = content.text.c_str();
  if (tag == "float" || tag == "int") return parse_number(digits);
  if (tag == "char") return tagged(with_characters(content), Tag::character);
  if (tag == "date" || tag == "time") return parse_moment(Kind::instant, digits);
  if (tag == "clock") return parse_moment(Kind::clock, digits);
  if (tag == "duration") return {Kind::duration, 0, llroundl(content.real * 1e6)};
  if (tag == "bytes") return parse_bytes(content.text);
  if (tag == "set" || tag == "complex") return tagged(std::move(content), tag == "set" ? Tag::set : Tag::complex);
  if (tag == "function") return {.kind = Kind::function, .content = new Json(std::move(content))};
  if (tag == "decimal") {
    Json number = tagged(parse_number(digits), Tag::decimal);
    return number.text = content.text, number;
  }
  if (tag == "file") {
    Json path = tagged(std::move(content.items[0]), Tag::file);
    return path.content = new Json(std::move(content.items[1])), path;
  }
  if (tag == "earlier" || tag == "object") content.kind = tag == "object" ? Kind::listed : Kind::earlier;
  else if (tag == "dict" || tag == "record") content.kind = Kind::dict;
  else if (tag != "array" && tag != "tuple" && tag != "input" && tag != "output") return object;
  return std::move(content);
}

}  // namespace

const Json *Json::member(const char *key) const {
  for (size_t index = 0; index + 1 < items.size(); index += 2)
    if (items[index].text == key) return &items[index + 1];
  return nullptr;
}

Json parse_json(const char *&cursor) {
  switch (*(cursor += strspn(cursor, ",:"))) {
    case '"': return with_characters(parse_text(cursor));
    case '[': return parse_items(cursor, Kind::list, ']');
    case '{': return untagged(parse_items(cursor, Kind::object, '}'));
    case 't': cursor += strlen("true"); return tagged({Kind::number, 1, 1}, Tag::truth);
    case 'f': cursor += strlen("false"); return tagged({Kind::number, 0, 0}, Tag::truth);
    case 'n': cursor += strlen("null"); return {};
    default: return parse_number(cursor);
  }
}

}  // namespace ruler

#include "json.hpp"

#include <cmath>
#include <cstdlib>
#include <cstring>

namespace ruler {
namespace {

using Kind = Json::Kind;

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

Json untagged(Json object) {
  if (object.items.size() != 2) return object;
  const std::string &tag = object.items[0].text;
  Json &content = object.items[1];
  const char *digits = content.text.c_str();
  if (tag == "float" || tag == "int") return parse_number(digits);
  if (tag == "char") return with_characters(content);
  if (tag == "earlier" || tag == "object") content.kind = tag == "object" ? Kind::listed : Kind::earlier;
  else if (tag == "dict" || tag == "record") content.kind = Kind::dict;
  else if (tag != "array" && tag != "set" && tag != "tuple" && tag != "input" && tag != "output") return object;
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
    case 't': cursor += strlen("true"); return {Kind::number, 1, 1};
    case 'f': cursor += strlen("false"); return {Kind::number, 0, 0};
    case 'n': cursor += strlen("null"); return {};
    default: return parse_number(cursor);
  }
}

}  // namespace ruler

// Requests as ruler/running/wire.py writes them.
#pragma once
#include <string>
#include <vector>

namespace ruler {

struct Json {
  enum class Kind { null, number, text, list, dict, object, earlier, listed, instant, clock, duration, function };
  // What else is known of a number, a text or a list.
  enum class Tag { none, truth, fraction, decimal, character, file, set, bytes, complex };

  Kind kind = Kind::null;
  long double real = 0;
  // Times are in microseconds, since 1970 or since midnight.
  __int128 whole = 0;
  // Bytes and decimals have one too. A file's is its path.
  std::string text;
  // A list's items, a text's characters, a dict's pairs, or an object's keys and values in turn.
  std::vector<Json> items;
  Tag tag = Tag::none;
  // What a file holds, or the object that describes a function.
  Json *content = nullptr;

  // An object's member, or null where it has none.
  const Json *member(const char *key) const;
};

// Reads the value at `cursor`, with its tags resolved, and moves past it.
Json parse_json(const char *&cursor);

}  // namespace ruler

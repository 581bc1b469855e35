// Requests as ruler/running/wire.py writes them.
#pragma once
#include <string>
#include <vector>

namespace ruler {

struct Json {
  enum class Kind { null, number, text, list, dict, object, earlier, listed } kind = Kind::null;
  long double real = 0;
  __int128 whole = 0;
  std::string text;
  // A list's items, a text's characters, a dict's pairs, or an object's keys and values in turn.
  std::vector<Json> items;

  // An object's member, or null where it has none.
  const Json *member(const char *key) const;
};

// Reads the value at `cursor`, with its tags resolved, and moves past it.
Json parse_json(const char *&cursor);

}  // namespace ruler

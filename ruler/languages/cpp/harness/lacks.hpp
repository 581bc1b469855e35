// What a test looked for in its surroundings and did not find.
#pragma once
#include <string_view>

namespace ruler {

// The last of each kind. Empty where there was none.
struct Lacks {
  char variable[256], file[512], writing[512];
};

// The process of a test shares them with the server, which reports its death.
Lacks &lacks();

// A test's own file is not missed.
void excuse_file(const char *path);

// Puts the field `lacks`, if one of them explains this failure.
bool put_lack(std::string_view failure, std::string_view message);

}  // namespace ruler

// What the server hands to the process that it forks for a test.
#pragma once
#include "json.hpp"

namespace ruler {

struct Request {
  long variant;
  const Json *test;
  long seed;
};
extern Request request;

bool is_sanitized();

// Puts the fields of an outcome that is a failure, in place of any begun.
void put_failure(const char *failure, std::string_view message);

}  // namespace ruler

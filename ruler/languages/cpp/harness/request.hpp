// What the server hands to the process that it forks for a test.
#pragma once
#include "json.hpp"

namespace ruler {

struct Request {
  long variant;
  const Json *test;
};
extern Request request;
// The unit holds several variants.
extern bool is_shared;

// Ends a test, and returns once `request` is the next.
void await_request();

// Puts the fields of an outcome that is a failure, in place of any begun.
void put_failure(const char *failure, std::string_view message);

}  // namespace ruler

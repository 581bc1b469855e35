// The files that a test passes by their paths.
#pragma once
#include "json.hpp"

namespace ruler {

// All those inside a value.
void write_files(const Json &value);
// Its text now. This allocates nothing.
void put_written(const Json &file);

}  // namespace ruler

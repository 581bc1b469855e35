// Makes a process that has run one test as good as new for the next, where it can.
//
// A fork costs ten times what a small test does, and under AddressSanitizer a hundred times.
#pragma once

namespace ruler {

// While one lives, what is allocated is the harness's, and belongs to no global of the program.
struct HarnessAllocates {
  HarnessAllocates();
  ~HarnessAllocates();
};

bool is_sanitized();
// Call it once the globals are made, and before the first test.
void save_state();
// False if the process cannot be put back as it was, and has to end.
bool restore_state();

}  // namespace ruler

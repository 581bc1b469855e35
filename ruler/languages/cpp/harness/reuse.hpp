// Whether a process that has run one test is as good as new for the next.
//
// A fork costs AddressSanitizer's process a hundred times what a small test does. Such a process cannot
// damage its heap unseen, so a test can reach the next only through static memory, which is compared.
#pragma once

namespace ruler {

// While one lives, what is allocated is the harness's, and belongs to no global of the program.
struct HarnessAllocates {
  HarnessAllocates();
  ~HarnessAllocates();
};

// Call it once the globals are made, and before the first test.
void note_fresh_state();
bool is_as_fresh();

}  // namespace ruler

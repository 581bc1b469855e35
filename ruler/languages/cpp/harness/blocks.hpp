// The lengths that pointers cannot tell: of a test's arguments, and of what `new[]` gave.
#pragma once
#include <cstddef>

namespace ruler {

// gdb_script.py reads this layout.
struct Block {
  const char *start, *end;
  long is_perturbed;  // Its cells began with the heap's pattern.

  // The end counts too: a pointer there has no cells left.
  bool holds(const void *address) const { return start <= address && address <= end; }
};

void remember(Block block);
const Block *block_at(const void *address);

// Where to look when no block holds an address. The probes know the open frames' arrays.
extern const Block *(*array_at)(const void *address);

}  // namespace ruler

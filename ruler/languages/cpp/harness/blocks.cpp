#include "blocks.hpp"

#include <algorithm>
#include <cstdlib>
#include <iterator>
#include <new>

// Sorted by address, and kept off the heap, which the program may overrun.
ruler::Block ruler_blocks[1 << 16];
long ruler_block_count;

namespace ruler {
namespace {

Block *first_after(const void *address) {
  return std::partition_point(ruler_blocks, ruler_blocks + ruler_block_count,
                              [&](const Block &block) { return block.start <= address; });
}

void forget(const void *start) {
  Block *next = first_after(start);
  if (next != ruler_blocks && next[-1].start == start)
    std::copy(next, ruler_blocks + ruler_block_count--, next - 1);
}

}  // namespace

const Block *(*array_at)(const void *address);

void remember(Block block) {
  if (ruler_block_count == long(std::size(ruler_blocks))) return;
  Block *place = first_after(block.start), *end = ruler_blocks + ruler_block_count++;
  std::copy_backward(place, end, end + 1);
  *place = block;
}

const Block *block_at(const void *address) {
  const Block *next = first_after(address);
  if (next != ruler_blocks && next[-1].holds(address)) return next - 1;
  return array_at ? array_at(address) : nullptr;
}

}  // namespace ruler

[[gnu::weak]] void *operator new[](size_t bytes) {
  char *start = static_cast<char *>(malloc(bytes));
  if (!start) throw std::bad_alloc();
  ruler::remember({start, start + bytes, true});
  return start;
}

[[gnu::weak]] void operator delete[](void *start) noexcept {
  ruler::forget(start);
  free(start);
}

[[gnu::weak]] void operator delete[](void *start, size_t) noexcept { operator delete[](start); }
[[gnu::weak]] void *operator new[](size_t bytes, const std::nothrow_t &) noexcept { return malloc(bytes); }

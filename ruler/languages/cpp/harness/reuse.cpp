// The state is the heap, and the static memory of the program and its libraries. A sanitizer's heap cannot be
// put back, but no test damages it unseen. There it is enough that no static memory leads to it or has changed.
#include "reuse.hpp"

#include <fcntl.h>
#include <link.h>
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

extern "C" [[gnu::weak]] size_t __sanitizer_get_current_allocated_bytes();

namespace ruler {
namespace {

// A sanitizer is not to see these reads, so they must not become calls of `memcpy`.
using Word = volatile uint64_t;

constexpr size_t MOST_WORDS = (2 << 20) / sizeof(Word), MOST_LEAKED_BYTES = 64 << 20;

struct Region {
  Word *start, *end;
} regions[32];
size_t region_count, word_count;
Word *saved;

size_t last_allocated;
bool globals_hold_heap;
int usage_file;
long fresh_pages;

size_t allocated() { return is_sanitized() ? __sanitizer_get_current_allocated_bytes() : 0; }

// It tells of a grown heap or stack, of another mapping, and so of a thread.
long mapped_pages() {
  char text[24] = {};
  long pages = 0;
  pread(usage_file, text, sizeof text - 1, 0);
  for (const char *digit = text; *digit >= '0'; ++digit) pages = 10 * pages + *digit - '0';
  return pages;
}

bool add_region(uintptr_t start, uintptr_t end) {
  if (start >= end) return true;
  if (region_count == std::size(regions)) return false;
  const Region &added = regions[region_count++] = {(Word *)(start & ~7ul), (Word *)((end + 7) & ~7ul)};
  return (word_count += added.end - added.start) <= MOST_WORDS;
}

// Gives 1 where the state is too large, or partly out of reach.
int add_statics(dl_phdr_info *object, size_t, void *) {
  const char *name = object->dlpi_name;
  const bool is_host = !*name, is_program = *name == '.';
  if (is_host || strstr(name, "/libasan.so") || strstr(name, "/libubsan.so")) return 0;
  const auto *first = object->dlpi_phdr, *last = first + object->dlpi_phnum;
  uintptr_t constants_end = 0;
  for (auto *segment = first; segment != last; ++segment) {
    if (segment->p_type == PT_GNU_RELRO) constants_end = segment->p_vaddr + segment->p_memsz;
    if (segment->p_type == PT_TLS && is_program) return 1;
  }
  for (auto *segment = first; segment != last; ++segment) {
    const uintptr_t start = std::max<uintptr_t>(segment->p_vaddr, constants_end);
    if (segment->p_type == PT_LOAD && segment->p_flags & PF_W &&
        !add_region(object->dlpi_addr + start, object->dlpi_addr + segment->p_vaddr + segment->p_memsz))
      return 1;
  }
  return 0;
}

// Only where it is in one piece, below the break.
bool add_heap() {
  const auto block = uintptr_t(new char), end = uintptr_t(sbrk(0));
  const struct mallinfo heap = mallinfo();
  const uintptr_t start = end - heap.arena;
  return !heap.hblks && start <= block && block < end && add_region(start, end);
}

// So that a read out of bounds finds the same, whichever test came before.
[[gnu::noinline]] void wipe_stack() {
  Word below[(32 << 10) / sizeof(Word)];
  for (Word &each : below) each = 0xfefefefefefefefe;
}

}  // namespace

HarnessAllocates::HarnessAllocates() { globals_hold_heap |= last_allocated && allocated() != last_allocated; }
HarnessAllocates::~HarnessAllocates() { last_allocated = allocated(); }

bool is_sanitized() { return __sanitizer_get_current_allocated_bytes; }

void save_state() {
  if (globals_hold_heap || dl_iterate_phdr(add_statics, nullptr) || !(is_sanitized() || add_heap())) return;
  const size_t bytes = word_count * sizeof(Word);
  void *room = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
  if (room == MAP_FAILED || (usage_file = open("/proc/self/statm", O_RDONLY)) < 0) return;
  Word *copy = saved = static_cast<Word *>(room);
  for (size_t index = 0; index < region_count; ++index)
    for (Word *at = regions[index].start, *end = regions[index].end; at != end;) *copy++ = *at++;
  mprotect(room, bytes, PROT_READ);
  wipe_stack();
  fresh_pages = mapped_pages();
}

bool restore_state() {
  if (!saved) return false;
  if (is_sanitized() ? allocated() > last_allocated + MOST_LEAKED_BYTES : mapped_pages() != fresh_pages)
    return false;
  Word *copy = saved;
  for (size_t index = 0; index < region_count; ++index) {
    for (Word *at = regions[index].start, *end = regions[index].end; at != end; ++at, ++copy) {
      if (*at == *copy) continue;
      if (is_sanitized()) return false;
      *at = *copy;
    }
  }
  wipe_stack();
  return true;
}

}  // namespace ruler

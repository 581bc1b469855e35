#include "reuse.hpp"

#include <link.h>

#include <algorithm>
#include <cstring>

#include "output.hpp"

extern "C" [[gnu::weak]] size_t __sanitizer_get_current_allocated_bytes();

namespace ruler {
namespace {

constexpr size_t MOST_STATIC_BYTES = 2 << 20, MOST_LEAKED_BYTES = 64 << 20;

size_t last_allocated;
// As where static memory could lead to the heap, which is not compared.
bool is_incomparable;
uint64_t fresh_hash;

size_t allocated() { return __sanitizer_get_current_allocated_bytes ? __sanitizer_get_current_allocated_bytes() : 0; }

struct Statics {
  uint64_t hash;
  size_t bytes;
};

// Adds the writable memory of the program or a library. Those of the harness and the sanitizers do not count.
int add_statics(dl_phdr_info *object, size_t, void *sum) {
  Statics &statics = *static_cast<Statics *>(sum);
  const char *name = strrchr(object->dlpi_name, '/');
  for (const char *own : {"/libharness.so", "/libasan.so", "/libubsan.so"})
    if (name && !strncmp(name, own, strlen(own))) return 0;
  const auto *first = object->dlpi_phdr, *last = first + object->dlpi_phnum;
  uintptr_t constants_end = 0;
  for (auto *segment = first; segment != last; ++segment) {
    if (segment->p_type == PT_GNU_RELRO) constants_end = segment->p_vaddr + segment->p_memsz;
    if (segment->p_type == PT_TLS && !name) return is_incomparable = true;
  }
  for (auto *segment = first; segment != last; ++segment) {
    if (segment->p_type != PT_LOAD || !(segment->p_flags & PF_W)) continue;
    const uintptr_t start = std::max<uintptr_t>(segment->p_vaddr, constants_end) & ~uintptr_t(7);
    for (uintptr_t at = start; at < segment->p_vaddr + segment->p_memsz; at += 8) {
      if ((statics.bytes += 8) > MOST_STATIC_BYTES) return is_incomparable = true;
      statics.hash = mixed(statics.hash, *reinterpret_cast<const volatile uint64_t *>(object->dlpi_addr + at));
    }
  }
  return 0;
}

uint64_t hash_of_statics() {
  Statics statics = {};
  if (!is_incomparable) dl_iterate_phdr(add_statics, &statics);
  return statics.hash;
}

// The harness's library is initialised before the program is.
const bool is_counting = (last_allocated = allocated(), true);

}  // namespace

HarnessAllocates::HarnessAllocates() { is_incomparable |= allocated() != last_allocated; }
HarnessAllocates::~HarnessAllocates() { last_allocated = allocated(); }

void note_fresh_state() {
  const HarnessAllocates from_now_on;
  is_incomparable |= !__sanitizer_get_current_allocated_bytes;
  fresh_hash = hash_of_statics();
}

bool is_as_fresh() {
  return hash_of_statics() == fresh_hash && !is_incomparable && allocated() < last_allocated + MOST_LEAKED_BYTES;
}

}  // namespace ruler

#include "support/buffer.h"

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

#include "support/spare_pages.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace grapeshot {
namespace {

constinit SparePages spare_pages;

// Mapped memory can go back to the system the moment that it is freed, and on huge pages random
// access misses the TLB far less. Below half a huge page, rounding up would waste too much.
#ifdef __SANITIZE_ADDRESS__
bool is_mapped(size_t) { return false; }  // the sanitizer guards only the heap
#else
bool is_mapped(size_t bytes) { return bytes >= kHugePage / 2; }
#endif
size_t whole_pages(size_t bytes) { return divide_up(bytes, kHugePage) * kHugePage; }

void* map_aligned(size_t length) {
  void* region =
      mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (region == MAP_FAILED) return nullptr;
  const auto address = reinterpret_cast<uintptr_t>(region);
  const size_t lead = whole_pages(address) - address;
  char* start = static_cast<char*>(region) + lead;
  if (lead > 0) munmap(region, lead);
  munmap(start + length, kHugePage - lead);
#ifdef MADV_HUGEPAGE
  madvise(start, length, MADV_HUGEPAGE);
#endif
  return start;
}

}  // namespace

void* allocate(size_t bytes, bool is_zeroed) {
  if (void* spare = is_mapped(bytes) ? spare_pages.take(whole_pages(bytes)) : nullptr) {
    return is_zeroed ? std::memset(spare, 0, bytes) : spare;
  }
  void* memory =
      is_mapped(bytes) ? map_aligned(whole_pages(bytes)) : std::calloc(bytes > 0 ? bytes : 1, 1);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void trim_heap(size_t spare_bytes) {
  spare_pages.keep_only(spare_bytes);
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void release(void* memory, size_t bytes) noexcept {
  if (is_mapped(bytes)) {
    spare_pages.give(memory, whole_pages(bytes));
  } else {
    std::free(memory);
  }
}

}  // namespace grapeshot

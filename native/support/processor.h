// Asking things of the processor: vector instructions, chosen when the core is loaded, and
// prefetches.
#pragma once

// Compiles a function for several generations of x86-64. All give the same results.
#if defined(__x86_64__) && defined(__linux__) && defined(__GLIBC__) && !defined(__clang__)
#define GRAPESHOT_VECTORISED [[gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")]]
#else
#define GRAPESHOT_VECTORISED
#endif

namespace grapeshot {

// The empty asm is a side effect. Without one, GCC drops calls of a function that only prefetches.
inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

// Into the second level of the cache, which can have more reads under way than the first.
inline void prefetch_far(const void* address) {
  __builtin_prefetch(address, 0, 2);
  asm volatile("");
}

}  // namespace grapeshot

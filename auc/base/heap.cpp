#include "auc/base/heap.hpp"

#include <new>

#include <malloc.h>

namespace quintet::auc {

// NOLINTBEGIN(concurrency-mt-unsafe): glibc changes these thresholds under a lock of its own

void keep_freed_memory() {
  // glibc empties its fast bins all at once, which can stop an event loop for milliseconds.
  mallopt(M_MXFAST, 0);
  // These are the highest values to which glibc raises the two thresholds by itself.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
}

// malloc_trim leaves the end of a thread's own heap alone. Only freeing a block of at least 64 KiB
// shortens that, and only if it is over the threshold.
void return_freed_memory() {
  mallopt(M_TRIM_THRESHOLD, 0);
  void* volatile block = ::operator new(64 << 10);
  ::operator delete(block);
  keep_freed_memory();
  malloc_trim(0);
}

// NOLINTEND(concurrency-mt-unsafe)

}  // namespace quintet::auc

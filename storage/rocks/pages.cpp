#include "storage/rocks/pages.hpp"

#include <sys/mman.h>
#include <unistd.h>

namespace quintet::storage {
namespace {

// Linux before 6.7 does not align a mapping to a huge page, so this maps more and trims both ends.
void* map_aligned(std::size_t bytes, std::size_t alignment) {
  std::size_t space = bytes + alignment;
  void* const start =
      mmap(nullptr, space, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) {  // NOLINT(performance-no-int-to-ptr)
    throw std::bad_alloc();
  }
  void* aligned = start;
  std::align(alignment, bytes, aligned, space);
  if (aligned != start) {
    munmap(start, bytes + alignment - space);
  }
  munmap(static_cast<char*>(aligned) + bytes, space - bytes);
  return aligned;
}

}  // namespace

// The table works without madvise and mlock, so their errors are ignored.
std::unique_ptr<void, UnmapPages> map_pages(std::size_t bytes, PageUse use) {
  const auto page_bytes = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  bytes = (bytes + page_bytes - 1) / page_bytes * page_bytes;
  void* const memory = map_aligned(bytes, bytes < huge_page_bytes ? page_bytes : huge_page_bytes);
  if (use != PageUse::sparse) {
    madvise(memory, bytes, MADV_HUGEPAGE);
    std::memset(memory, 0, bytes);  // Its pages are faulted in now, and not later under a lock.
  }
  if (use == PageUse::keys) {
    madvise(memory, bytes, MADV_DONTDUMP);
    mlock(memory, bytes);
  }
  return {memory, {bytes, use}};
}

void UnmapPages::operator()(void* memory) const {
  if (use == PageUse::keys) {
    wipe(memory, bytes);
  }
  munmap(memory, bytes);
}

}  // namespace quintet::storage

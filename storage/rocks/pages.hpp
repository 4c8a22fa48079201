// Zeroed memory straight from the kernel, for the live table. Unlike the heap's, it can have huge
// pages, and it goes back to the kernel when it is freed.
#pragma once

#include <memory>

#include "milenage/types.hpp"

namespace quintet::storage {

constexpr std::size_t huge_page_bytes = 2 << 20;

enum class PageUse {
  sparse,  ///< Most of it is never touched.
  dense,
  keys,  ///< It is dense, is kept out of swap and core dumps, and is wiped.
};

struct UnmapPages {
  std::size_t bytes = 0;
  PageUse use = PageUse::sparse;
  void operator()(void* memory) const;
};

/// Throws std::bad_alloc.
std::unique_ptr<void, UnmapPages> map_pages(std::size_t bytes, PageUse use);

template <class T>
class Pages {
 public:
  // NOLINTNEXTLINE(bugprone-sizeof-expression): T may be a pointer.
  Pages(std::size_t size, PageUse use) : memory_(map_pages(size * sizeof(T), use)), size_(size) {}

  T* data() const { return static_cast<T*>(memory_.get()); }
  std::size_t size() const { return size_; }
  T& operator[](std::size_t i) const { return data()[i]; }

 private:
  std::unique_ptr<void, UnmapPages> memory_;
  std::size_t size_;
};

}  // namespace quintet::storage

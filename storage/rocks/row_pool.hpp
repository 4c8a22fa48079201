// The rows of the live table. They lie side by side and never move, so a subscriber takes no more
// than its own row, and adding one copies no other.
#pragma once

#include <vector>

#include "auc/identity/imsi.hpp"
#include "storage/rocks/pages.hpp"

namespace quintet::storage {

/// One subscriber, in one cache line. live_table.hpp explains `limit` and how counters are written
/// back.
struct alignas(64) Row {
  auc::Imsi imsi;
  Block k;
  Block opc;

  std::uint64_t sqn : 48;
  std::uint64_t amf : 16;

  std::uint64_t limit : 49;
  std::uint64_t ind_bits : 5;
  std::uint64_t res_bytes : 6;

  std::uint64_t delta : 48;
  bool enabled : 1;
  bool uses_eap : 1;    ///< Its `auth_5g` is EAP-AKA'.
  bool is_unusual : 1;  ///< The card is not standard Milenage; see LiveTable's `unusual`.
  bool dirty : 1;       ///< The row has changed since its last snapshot.
  bool queued : 1;      ///< A write-back has been requested.
  bool moved : 1;       ///< A resync has moved the counter since the last snapshot.
};
static_assert(sizeof(Row) == 64);

using RowNumber = std::uint32_t;

/// Any thread may use a row that it has been given. Only one thread may call the other methods.
class RowPool {
 public:
  Row& operator[](RowNumber number) const {
    return chunks_[number / rows_in_a_chunk][number % rows_in_a_chunk];
  }

  /// Makes sure that the next `take` needs no new memory, which takes long to get.
  void make_room();
  /// Returns a row that is all zeros. `make_room` must have been called since the last `take`.
  RowNumber take();
  /// Wipes the row, and keeps it for a later `take`.
  void give_back(RowNumber number);
  void clear();

 private:
  static constexpr std::size_t rows_in_a_chunk = huge_page_bytes / sizeof(Row);
  static constexpr std::size_t max_chunks = (std::size_t{1} << 31) / rows_in_a_chunk;

  std::vector<Pages<Row>> owned_;
  // Other threads read this while chunks are added, so it has its full size from the start. Only
  // the pages that are used take memory.
  Pages<Row*> chunks_{max_chunks, PageUse::sparse};
  RowNumber used_ = 0;
  std::vector<RowNumber> free_;
};

}  // namespace quintet::storage

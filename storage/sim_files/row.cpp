#include "storage/sim_files/row.hpp"

#include <algorithm>

#include "auc/base/hex.hpp"

namespace quintet::sims {
namespace {

constexpr std::size_t max_listed = 1000;

// Makes a name from the file safe for a report: hides anything like a key, and limits the length.
std::string label(std::string_view column) {
  constexpr std::size_t longest = 80;
  std::string safe = auc::redact(column.substr(0, 2 * longest));
  std::size_t size = std::min(safe.size(), longest);
  while (size > 0 && (safe[size] & 0xc0) == 0x80) {  // Never cut inside a UTF-8 character.
    --size;
  }
  safe.resize(size);
  return safe;
}

void list_once(std::vector<std::string>& list, std::string text) {
  if (list.size() < max_listed && std::ranges::count(list, text) == 0) {
    list.push_back(std::move(text));
  }
}

}  // namespace

std::string Place::text() const {
  if (line == 0) {
    return fmt::format("id {}", item);
  }
  return item == 0 ? fmt::format("line {}", line) : fmt::format("line {} (item {})", line, item);
}

std::string Fault::text() const {
  return fmt::format("{}{}{}: {}", place.text(), column.empty() ? "" : ", column ", column, detail);
}

void ReadSummary::use(Field field, std::string_view column) {
  if (columns[field] != column) {
    columns[field] = label(column);
  }
}

void ReadSummary::ignore(std::string_view column) {
  if (ignored.size() < max_listed && std::ranges::find(ignored, column) == ignored.end()) {
    list_once(ignored, label(column));
  }
}

void ReadSummary::note(std::string text) {
  list_once(notes, std::move(text));
}

void ReadSummary::skip(std::string_view imsi, std::string_view reason) {
  constexpr std::size_t max_named = 20;
  if (++skipped <= max_named) {
    note(fmt::format("skipped {}: {}", label(imsi), reason));
  }
}

void Preview::run(const std::function<void(Sink&)>& read) {
  try {
    read(*this);
  } catch (const StopReading&) {
    // The callback has seen enough rows.
  } catch (const Refusal&) {
    // The real import will meet the same error and report it.
  }
}

void Preview::add(const Row& row) {
  if (!look_(row)) {
    throw StopReading();
  }
}

}  // namespace quintet::sims

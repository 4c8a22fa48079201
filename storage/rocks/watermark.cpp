#include "storage/rocks/watermark.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include "auc/base/text.hpp"

namespace quintet::storage {
namespace {

constexpr std::string_view file_name = "SYNCED";

// The line has a fixed length, so that it can be overwritten in place within one disk sector.
std::string line_of(std::uint64_t sequence) {
  return fmt::format("{:020}\n", sequence);
}

}  // namespace

std::optional<std::uint64_t> Watermark::read(const std::filesystem::path& directory) {
  return auc::parse_number(auc::trim(read_small_file(directory / file_name).value_or("")));
}

Watermark::Watermark(const std::filesystem::path& directory, std::uint64_t sequence) {
  write_private_file(directory / file_name, line_of(sequence));
  file_.emplace(directory / file_name, O_WRONLY);
}

void Watermark::raise(std::uint64_t sequence) {
  file_->overwrite(line_of(sequence));
}

}  // namespace quintet::storage

#include "storage/rocks/watermark.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "auc/text.hpp"
#include "storage/storage_error.hpp"

namespace quintet::storage {
namespace {

// Of one length, so that it is overwritten in place, within one sector.
std::string line_of(std::uint64_t sequence) {
  return fmt::format("{:020}\n", sequence);
}

}  // namespace

std::uint64_t Watermark::read(const std::filesystem::path& file) {
  return auc::parse_number(auc::trim(read_small_file(file).value_or(""))).value_or(0);
}

Watermark::Watermark(std::filesystem::path file, std::uint64_t sequence) : file_(std::move(file)) {
  write_private_file(file_, line_of(sequence));
  descriptor_.emplace(file_, O_WRONLY);
}

void Watermark::raise(std::uint64_t sequence) {
  const std::string line = line_of(sequence);
  if (pwrite(descriptor_->get(), line.data(), line.size(), 0) != std::ssize(line)) {
    throw StorageError("cannot write {}: {}", file_.string(),
                       std::generic_category().message(errno));
  }
}

}  // namespace quintet::storage

#include "storage/base/data_dir.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include "auc/base/text.hpp"
#include "auc/clients/client.hpp"
#include "storage/base/storage_error.hpp"

namespace quintet::storage {
namespace {

constexpr std::size_t min_token_size = 16;

std::filesystem::path ensure_directory(const std::filesystem::path& path) {
  make_private_directory(path);
  return path;
}

}  // namespace

DataDir::DataDir(const std::filesystem::path& path)
    : path_(ensure_directory(path)), lock_(path, O_RDONLY | O_DIRECTORY) {
  // RocksDB locks its own directory, but releases that lock while the store reopens after a fault.
  // This lock keeps a second server out during that time too.
  if (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK) {
      throw StorageError("cannot lock {}: {}", path.string(),
                         std::generic_category().message(errno));
    }
    throw StorageError(
        "{} is in use: another quintet has locked it; stop that server, or name another "
        "--data-dir",
        path.string());
  }
}

std::string DataDir::admin_token() const {
  const std::filesystem::path file = admin_token_file(path_);
  const std::optional<std::string> stored = read_small_file(file);
  if (!stored) {
    std::string token = auc::new_token();
    write_private_file(file, token + "\n");
    return token;
  }
  const std::string_view token = auc::trim(*stored);
  if (token.size() < min_token_size || std::ranges::any_of(token, auc::is_control)) {
    throw StorageError(
        "{} must hold one line of at least {} characters; delete it to get a new token",
        file.string(), min_token_size);
  }
  return std::string(token);
}

}  // namespace quintet::storage

#pragma once

#include <filesystem>

#include "storage/base/files.hpp"
#include "storage/sim_files/export.hpp"

namespace quintet::cli {

/// Takes the parts of an export to stdout, to a private file, or to a folder with a file for each
/// SIM.
class SimOutput {
 public:
  /// An empty `path` stands for stdout.
  SimOutput(const std::string& path, bool is_folder) : folder_(is_folder ? path : "") {
    if (!folder_.empty()) {
      storage::make_private_directory(folder_);
    } else if (!path.empty()) {
      file_.emplace(path);
    }
  }

  void write(const sims::ExportedPart& part) {
    if (file_) {
      file_->append(part.text);
    } else if (folder_.empty()) {
      fmt::print("{}", part.text);
    } else {
      for (const auto& [name, text] : part.files) {
        storage::write_private_file(folder_ / std::filesystem::path(name).filename(), text);
      }
    }
  }

  void commit() {
    if (file_) {
      file_->commit();
    }
  }

 private:
  std::filesystem::path folder_;
  std::optional<storage::PrivateFile> file_;
};

}  // namespace quintet::cli

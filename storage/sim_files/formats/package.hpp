// Reads the container of an .xlsx file, which is a zip archive of XML parts (ECMA-376 part 2).
// Every error is thrown as a Refusal.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include <pugixml.hpp>

#include "storage/sim_files/options.hpp"

struct zip;

namespace quintet::sims {

class Package {
 public:
  /// Refuses an archive that would unpack to more than `max_file_bytes`.
  Package(std::string_view file, const Options& options);

  bool has(const std::string& part) const;

  /// Calls `take` with each `child` element of the element `parent` in `part`, and with the
  /// progress from 0 to 1. All children must have that name. Only a few are in memory at a time.
  using Take = std::function<void(pugi::xml_node node, double progress)>;
  void for_each(const std::string& part, std::string_view parent, std::string_view child,
                const Take& take) const;

 private:
  const Options& options_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

/// Returns an XML name without its namespace prefix, which only some programs write.
std::string_view local_name(const char* name);

[[noreturn]] void refuse_damaged_workbook();

}  // namespace quintet::sims

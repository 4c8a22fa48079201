// The zip of XML parts that an .xlsx is (ECMA-376 part 2). Every fault is thrown as a Refusal.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include <pugixml.hpp>

struct zip;

namespace quintet::sims {

class Package {
 public:
  /// Refuses one that would unpack to more than max_file_bytes.
  explicit Package(std::string_view file);

  bool has(const std::string& part) const;

  /// Calls `take` with each child of the part's element `parent`, and with how far that is from 0
  /// to 1. All children are called `child`. Only a few of them are in memory at a time.
  using Take = std::function<void(pugi::xml_node node, double progress)>;
  void for_each(const std::string& part, std::string_view parent, std::string_view child,
                const Take& take) const;

 private:
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

/// Without its namespace prefix, which some programs write and others do not.
std::string_view local_name(const char* name);

[[noreturn]] void refuse_damaged_workbook();

}  // namespace quintet::sims

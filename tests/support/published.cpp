#include "support/published.hpp"

#include <fstream>
#include <sstream>

#include <boost/json/parse.hpp>

namespace quintet::test {

std::vector<Case> published(const std::string& file, const std::string& list) {
  const std::ifstream in(REFERENCE_DIR "/vectors/" + file);
  if (!in) {
    return {};
  }
  std::ostringstream text;
  text << in.rdbuf();
  const boost::json::value document = boost::json::parse(text.str());
  std::vector<Case> cases;
  for (const boost::json::value& each : document.at_pointer('/' + list).as_array()) {
    Case& fields = cases.emplace_back();
    for (const auto& field : each.as_object()) {
      if (field.value().is_string()) {
        fields.emplace(field.key(), field.value().get_string());
      } else if (field.value().is_int64()) {
        fields.emplace(field.key(), std::to_string(field.value().get_int64()));
      }
    }
  }
  return cases;
}

}  // namespace quintet::test

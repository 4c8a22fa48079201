#include <boost/json/serialize.hpp>

#include "auc/base/text.hpp"
#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/documents/to_json.hpp"

namespace quintet::sims {

void JsonText::go_to_line(std::size_t line) {
  if (line > line_) {
    text.append(line - line_, '\n');
    line_ = line;
  }
}

void JsonText::append(std::string_view json) {
  if (text.size() + json.size() > 2 * max_file_bytes) {
    throw Refusal({auc::Code::too_large, fmt::format("as JSON the file has over {} MiB; split it",
                                                     2 * max_file_bytes >> 20)});
  }
  text += json;
}

void JsonText::append_string(std::string_view value) {
  append(boost::json::serialize(boost::json::string_view(value)));
}

std::string number_or_string(std::string_view word) {
  const std::string_view whole = without_fraction(word);
  const std::string_view magnitude = whole.substr(whole.starts_with('-') ? 1 : 0);
  const std::string_view integer = magnitude.substr(0, magnitude.find('.'));
  const std::string_view fraction =
      magnitude.substr(std::min(integer.size() + 1, magnitude.size()));
  const bool is_number = auc::is_digits(integer, 1, 18) &&
                         (integer == "0" || integer.front() != '0') &&
                         (integer == magnitude || auc::is_digits(fraction, 1, 18));
  return is_number ? std::string(whole) : boost::json::serialize(boost::json::string_view(word));
}

}  // namespace quintet::sims

// Converts each kind of document to JSON, so that one reader can search them all. Where a value was
// on some line of the document, it is on that line of the JSON. These functions throw Refusal.
#pragma once

#include "storage/sim_files/options.hpp"

namespace quintet::sims {

/// No document may have more levels of lists and objects.
constexpr std::size_t max_depth = 64;

/// Converts what MongoDB's shells print, and configuration files in the style of JavaScript or of
/// libconfig. It leaves JSON as it is.
void relaxed_to_json(std::string& text, const Options& options, ReadSummary& reading);
/// It may change white space in `text`.
std::string yaml_to_json(std::string& text, const Options& options);
/// Converts INI files, and files of variables such as UE1_IMSI.
std::string ini_to_json(std::string_view text);
/// Converts the injection file that `quintet generate` writes for sipp.
std::string sipp_to_json(std::string_view text);
/// Each document gets a line of its own.
std::string bson_to_json(std::string_view bytes, const Options& options);

bool is_bson(std::string_view bytes);

/// JSON text that is being written.
class JsonText {
 public:
  /// Adds line ends until the text has reached that line.
  void go_to_line(std::size_t line);
  void append(std::string_view json);
  void append_string(std::string_view value);

  std::size_t line() const { return line_; }
  std::string text;

 private:
  std::size_t line_ = 1;
};

/// Returns `word` if it is a plain decimal number that JSON can hold, and otherwise `word` as a
/// string. So an IMSI keeps its leading zeros, and a key all its digits.
std::string number_or_string(std::string_view word);

}  // namespace quintet::sims

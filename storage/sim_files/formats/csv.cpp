#include "auc/base/text.hpp"
#include "storage/sim_files/formats/formats.hpp"
#include "storage/sim_files/splitter.hpp"
#include "storage/sim_files/table.hpp"

namespace quintet::sims {
namespace {

void read_with(char separator, std::string_view text, const Options& options, Sink& sink) {
  Table table(sink, separator == ' ' ? Table::Kind::spaced : Table::Kind::text, options);
  Splitter splitter(text, separator);
  while (const Record* const record = splitter.next()) {
    stop_if_unwanted(options);
    sink.progress = splitter.progress();
    table.add(*record);
  }
  table.finish();
}

struct Separator {
  char character = ',';
  std::size_t score = 0;
};

// Tries each separator and returns the one that gives the best table. A "sep=" line only adds a
// candidate and is then skipped like a title, because it often stays behind when the file is saved
// again with another separator.
Separator separator_of(std::string_view text, const Options& options) {
  constexpr std::size_t sample_bytes = 1 << 20;
  std::string candidates = ",;\t|";
  if (auc::starts_with_ignoring_case(text, "sep=") && text.size() > 4) {
    candidates.insert(0, 1, text[4]);
  }
  Separator best;
  for (const char separator : candidates + ' ') {
    const std::size_t score = Table::score(
        [&](Sink& sink) { read_with(separator, text.substr(0, sample_bytes), options, sink); });
    // The space is a last resort, because it would also split a table that is merely padded, and it
    // cannot represent an empty cell.
    if (score > best.score && (separator != ' ' || best.score <= 1)) {
      best = {separator, score};
    }
  }
  return best;
}

}  // namespace

bool is_table(std::string_view text, const Options& options) {
  return separator_of(text, options).score > 1;
}

void read_csv(std::string_view file, const Options& options, Sink& sink) {
  read_with(separator_of(file, options).character, file, options, sink);
}

}  // namespace quintet::sims

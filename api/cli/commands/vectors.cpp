#include "api/cli/commands/commands.hpp"
#include "api/cli/flags/request_body.hpp"
#include "api/cli/flags/trace_flags.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/remote.hpp"

namespace quintet::cli {
namespace {

namespace json = boost::json;

void fetch_vectors(const Arguments& arguments) {
  json::object request = type_fields(arguments);
  copy_numbers(arguments, {"count"}, request);
  if (arguments.has("rand") != arguments.has("auts")) {
    throw UsageError(
        "--rand and --auts go together: the refused vector's RAND, and the card's AUTS");
  }
  if (arguments.has("auts")) {
    copy_texts(arguments, {"rand", "auts"}, request["resync"].emplace_object());
  }
  const json::object answer =
      call(arguments, "POST", subscriber_path(arguments) + "/vectors", request);
  report(arguments, answer, [&] {
    const char* gap = "";
    for (const json::value& vector : answer.at("vectors").as_array()) {
      fmt::print("{}", std::exchange(gap, "\n"));
      print_fields(vector.as_object());
    }
  });
}

}  // namespace

Command vectors_command() {
  const std::vector<Flag> flags{
      imsi_argument(),
      {"count", "N", "How many, up to 256", Flag::single, "1"},
      {"auts", "HEX", "Resynchronise first, from this answer of the card"},
      {"rand", "HEX", "The RAND of the vector that the card refused"}};
  return {"vectors", "Fetch authentication vectors",
          "  quintet vectors 001010000000001 --count 2\n"
          "  quintet vectors 001010000000001 --type eps --plmn 001-01 --json",
          flags + type_flags() + remote_flags(), fetch_vectors};
}

}  // namespace quintet::cli

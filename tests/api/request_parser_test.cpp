#include "api/http/request_parser.hpp"

#include "support/values.hpp"

namespace quintet::test {
namespace {

using auc::Code;

// Feeds `text` in pieces of `size`, as a session would. The result is "METHOD path?query body".
auc::Result<std::string> parse(std::string_view text, std::size_t size = SIZE_MAX) {
  constexpr std::size_t max_body = 100;
  http::RequestParser parser;
  std::string input;
  while (!parser.has_head() || !parser.is_done()) {
    const bool had_head = parser.has_head();
    const auto used = had_head ? parser.read_body(input, max_body) : parser.read_head(input);
    if (!used) {
      return auc::fail(used.error());
    }
    input.erase(0, *used);
    if (*used == 0 && text.empty()) {
      return "unfinished";
    }
    input += text.substr(0, size);
    text.remove_prefix(std::min(size, text.size()));
  }
  const http::Request& request = parser.request();
  return fmt::format("{} {}?{} {}", request.method, request.path, request.query, request.body);
}

TEST(RequestParser, ReadsTheSameWhereverTheInputIsCut) {
  for (const std::string_view text :
       {"POST /a?b=c HTTP/1.1\r\nContent-Length: 5\r\n\r\nhelloGET",
        "\r\nPOST http://host:80/a?b=c HTTP/1.0\r\nX:\r\ncontent-length:5\r\n\r\nhello",
        "POST /a?b=c HTTP/1.1\r\nTransfer-Encoding: Chunked\r\n\r\n"
        "2;x=y\r\nhe\r\n3\r\nllo\r\n0\r\nTrailer: 1\r\n\r\n"}) {
    for (std::size_t size = 1; size <= text.size(); ++size) {
      ASSERT_EQ(parse(text, size).value(), "POST /a?b=c hello") << text << " in pieces of " << size;
    }
  }
}

TEST(RequestParser, RefusesAmbiguousFraming) {
  for (const std::string headers :
       {"Content-Length: 1\r\nContent-Length: 2", "Content-Length: -1", "Content-Length : 1",
        "Transfer-Encoding: gzip\r\nContent-Length: 1", "Transfer-Encoding: gzip, chunked",
        "Transfer-Encoding: chunked\r\nContent-Length: 1", "X: folded\r\n value"}) {
    EXPECT_THAT(parse("POST / HTTP/1.1\r\n" + headers + "\r\n\r\n"),
                FailsWith(Code::invalid_request, ""))
        << headers;
  }
}

TEST(RequestParser, NamesWhatIsNotHttpWithoutWaiting) {
  EXPECT_THAT(parse("\x16\x03\x01"), FailsWith(Code::invalid_request, "not TLS"));
  EXPECT_THAT(parse("GET / HTTP/1.1\n\n"), FailsWith(Code::invalid_request, "CR LF"));
}

TEST(RequestParser, TakesAHeadOfExactlyTheLimit) {
  const auto head = [](std::size_t size) {
    return "GET / HTTP/1.1\r\nX: " + std::string(size - 23, 'x') + "\r\n\r\n";
  };
  EXPECT_EQ(parse(head(8192), 1000).value(), "GET /? ");
  EXPECT_THAT(parse(head(8193), 1000), FailsWith(Code::too_large, "8192"));
}

TEST(RequestParser, BoundsEveryPartOfAChunkedBody) {
  const std::string head = "POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n";
  const std::string endless(20'000, 'a');
  for (const char* start : {"ffff\r\n", "1;", "0\r\nTrailer: "}) {
    EXPECT_THAT(parse((head + start).append(endless), 500), FailsWith(Code::too_large, ""))
        << start;
  }
}

}  // namespace
}  // namespace quintet::test

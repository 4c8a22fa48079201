#include "api/server/demo.hpp"

#include <future>

#include "auc/subscriber/editing.hpp"

namespace quintet::server {
namespace {

struct DemoCard {
  const char* imsi;
  const char* name;
  const char* k;
  const char* opc;
};

// These keys are public, and protect nothing.
constexpr std::array cards{
    DemoCard{"001010000000001", "Demo: TS 35.208 set 1", "465b5ce8b199b49faa5f0a2ee238a6bc",
             "cd63cb71954a9f4e48a5994e37a02baf"},
    DemoCard{"001010000000002", "Demo: OpenAirInterface keys", "8baf473f2f8fd09487cccbd7097c6862",
             "8e27b6af0e692e750f32667a3b14605d"},
    DemoCard{"001010123456780", "Demo: srsRAN keys", "00112233445566778899aabbccddeeff",
             "63bfa50ee6523365ff14c1f45f88737d"}};

std::string shell_quoted(const std::string& text) {
  std::string quoted = "'";
  for (const char c : text) {
    quoted += c == '\'' ? R"('\'')" : std::string{c};
  }
  return quoted + "'";
}

}  // namespace

void add_demo_subscribers(auc::Store& store) {
  for (const DemoCard& card : cards) {
    const auc::Subscriber subscriber = *auc::make_subscriber(
        *auc::Imsi::parse(card.imsi),
        {.k = *auc::Key::parse(card.k), .opc = *auc::Key::parse(card.opc), .name = card.name});
    std::promise<auc::Result<>> created;
    store.create({subscriber}, auc::Force::no,
                 [&](auc::Result<> result) { created.set_value(std::move(result)); });
    const auc::Result<> result = created.get_future().get();
    if (!result && result.error().code != auc::Code::conflict) {
      throw std::runtime_error("cannot add the demo subscribers: " + result.error().detail);
    }
  }
}

std::string demo_command(const std::string& url, const std::filesystem::path& token_file) {
  return fmt::format(
      R"sh(curl -X POST -H "Authorization: Bearer $(cat {})" {}/v1/subscribers/{}/vectors)sh",
      shell_quoted(std::filesystem::absolute(token_file)), url, cards.front().imsi);
}

}  // namespace quintet::server

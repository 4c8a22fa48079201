#include "auc/clients/client_registry.hpp"

#include "support/values.hpp"

namespace quintet::test {
namespace {

TEST(ClientRegistry, KeepsTheNamesOfOnlyTheLatestRemovedClients) {
  auc::ClientRegistry registry("admin's token", {});
  const auto add_and_remove = [&](const std::string& name) {
    const auc::Client client{.name = name, .token_hash = auc::hash_token(name)};
    registry.set_clients({&client, 1});
    const std::uint32_t id = registry.named(name)->id;
    registry.set_clients({});
    return id;
  };
  const std::uint32_t first = add_and_remove("first");
  for (std::size_t i = 1; i < quota_of(auc::Origin::administrator); ++i) {
    add_and_remove(std::to_string(i));
  }
  EXPECT_EQ(registry.name_of(first), "first");
  EXPECT_EQ(registry.name_of(add_and_remove("last")), "last");
  EXPECT_EQ(registry.name_of(first), "");
}

}  // namespace
}  // namespace quintet::test

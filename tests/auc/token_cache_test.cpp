#include <gtest/gtest.h>

#include "auc/clients/client_registry.hpp"

namespace quintet::test {
namespace {

TEST(TokenCache, FollowsEachChangeOfTheTokenAndOfItsClient) {
  const std::string long_token(100, 'a');
  auc::ClientRegistry registry(long_token, {});
  std::vector<auc::Client> clients{{.name = "one", .token_hash = auc::hash_token("token")}};
  registry.set_clients(clients);
  auc::TokenCache cache;
  const auto role_of = [&](std::string_view token) {
    const std::shared_ptr<auc::Caller> caller = cache.authenticate(registry, token);
    return caller ? name_of(caller->client.role) : "nobody";
  };

  using namespace std::string_view_literals;
  for (const std::string_view wrong : {""sv, "tokem"sv, "toke"sv, "token\0"sv}) {
    EXPECT_EQ(role_of("token"), "vectors");
    EXPECT_EQ(role_of(wrong), "nobody");
  }
  EXPECT_EQ(role_of(long_token), "admin");
  EXPECT_EQ(role_of(long_token.substr(0, 80)), "nobody");

  EXPECT_EQ(role_of("token"), "vectors");
  clients.front().role = auc::Role::metrics;
  registry.set_clients(clients);
  EXPECT_EQ(role_of("token"), "metrics");
  registry.set_clients({});
  EXPECT_EQ(role_of("token"), "nobody");
}

}  // namespace
}  // namespace quintet::test

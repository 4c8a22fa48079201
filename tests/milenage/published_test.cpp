#include "support/published.hpp"

#include "each_kernel.hpp"
#include "support/values.hpp"

namespace quintet::test {
namespace {

using PublishedSets = EachKernel;
FOR_EACH_KERNEL(PublishedSets);

TEST_P(PublishedSets, Ts35208) {
  const std::vector<Case> cases = published("milenage.json");
  if (cases.empty()) {
    GTEST_SKIP() << no_published_sets;
  }
  for (Case set : cases) {
    const milenage::Key k = key(set["k"]);
    const milenage::Key op = key(set["op"]);
    milenage::Key opc;
    kernel().opc({&k, 1}, {&op, 1}, {&opc, 1});
    EXPECT_EQ(opc, key(set["opc"]));

    const MilenageOutputs out =
        run_one(kernel(), k, opc, hex(set["rand"]), hex<8>(set["sqn"] + set["amf"]));
    EXPECT_EQ(out.autn,
              concat(hex<6>(set["sqn"]) ^ hex<6>(set["f5"]), hex<10>(set["amf"] + set["f1"])));
    EXPECT_EQ(out.mac_s, hex<8>(set["f1_star"]));
    EXPECT_EQ(out.res, hex<8>(set["f2"]));
    EXPECT_EQ(out.ck, hex(set["f3"]));
    EXPECT_EQ(out.ik, hex(set["f4"]));
    EXPECT_EQ(out.ak_star, hex<6>(set["f5_star"]));
  }
}

TEST_P(PublishedSets, Ts55205) {
  const std::vector<Case> cases = published("gsm_milenage.json");
  if (cases.empty()) {
    GTEST_SKIP() << no_published_sets;
  }
  for (Case set : cases) {
    const MilenageOutputs out =
        run_one(kernel(), key(set["ki"]), key(set["opc"]), hex(set["rand"]), {});
    EXPECT_EQ(out.sres, hex<4>(set["sres1"]));
    EXPECT_EQ(out.kc, hex<8>(set["kc"]));
  }
}

}  // namespace
}  // namespace quintet::test

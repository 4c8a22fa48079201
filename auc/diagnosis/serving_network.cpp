#include "auc/diagnosis/serving_network.hpp"

#include <fmt/format.h>

#include "auc/aka/kdf.hpp"
#include "auc/base/text.hpp"

namespace quintet::auc {

std::optional<std::string> find_serving_network(const Vector& quintet, const Block& res_star) {
  constexpr unsigned padded_mncs = 1000;
  std::array<Block, padded_mncs + 100> results{};
  const auto name = [](unsigned mcc, unsigned index) {
    return fmt::format("5G:mnc{:0{}}.mcc{:03}.3gppnetwork.org", index % padded_mncs,
                       index < padded_mncs ? 3 : 2, mcc);
  };
  Kdf kdf;
  for (unsigned mcc = 0; mcc < 1000; ++mcc) {
    for (unsigned index = 0; index < results.size(); ++index) {
      kdf.set_key(quintet.keys);
      kdf.xres_star(bytes_of(name(mcc, index)), quintet.rand, quintet.res(), results.at(index));
    }
    kdf.finish();
    if (const auto* const found = std::ranges::find(results, res_star); found != results.end()) {
      return name(mcc, found - results.begin());
    }
  }
  return std::nullopt;
}

}  // namespace quintet::auc

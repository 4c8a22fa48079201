#pragma once

#include <cstddef>

namespace quintet::net {

struct Limits {
  std::size_t connections;
  std::size_t connections_per_address;
};

}  // namespace quintet::net

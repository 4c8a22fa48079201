#pragma once

#include <string>

namespace quintet::net {

/// Paths of PEM files, for either end of a connection. An empty one is not used.
struct TlsFiles {
  std::string certificate;  ///< ours, with its chain
  std::string key;
  std::string peer_ca;           ///< who must have signed the other end's certificate
  std::string peer_certificate;  ///< for a client: this very one is right, whatever its names
};

}  // namespace quintet::net

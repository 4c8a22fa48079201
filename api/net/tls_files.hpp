#pragma once

#include <string>

namespace quintet::net {

/// The paths of PEM files, for either end of a connection. An empty path is not used.
struct TlsFiles {
  /// This end's certificate, with its chain.
  std::string certificate;
  std::string key;
  /// The CA that must have signed the other end's certificate.
  std::string peer_ca;
  /// A client trusts exactly this server certificate, whatever host names it has.
  std::string peer_certificate;
  /// The flag that names `peer_ca`, for a client's errors.
  const char* ca_flag = "--server-ca";
};

}  // namespace quintet::net

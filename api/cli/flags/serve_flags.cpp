#include "api/cli/flags/serve_flags.hpp"

#include "auc/clients/client_registry.hpp"
#include "auc/digest/challenge_table.hpp"

namespace quintet::cli {

std::vector<Flag> serve_flags() {
  const auto [rates, buffer_bytes] = auc::ClientLimits();
  const auc::digest::ChallengeLimits challenges;
  std::vector<Flag> flags{
      {"config", "FILE", "A TOML file, whose keys are these flags"},
      {"data-dir", "DIR", "Where the store and the admin token are", Flag::single, "data"},
      {"master-key-file", "FILE", "The key that seals the store [DIR/master.key]"},
      {"store", "URL",
       "memory, for tests; or postgresql://..., which several nodes can share [RocksDB, in DIR]"},
      {"admin-token", "TOKEN", "In place of the file DIR/admin.token", Flag::secret},
      {"import", "FILE", "Import or update its subscribers first; may be repeated", Flag::repeated},
      {"ready-file", "FILE", "Write the addresses here, as JSON, once the server is ready"},
      {"emulate", "", "Allow rules that misbehave; --store memory implies it", Flag::toggle},
      {"rule", "JSON", "Start with this rule; may be repeated", Flag::repeated},
      {"seed", "N", "Make each RAND from this number; only with --store memory"},
      {"listen", "HOST:PORT", "Where to serve REST", Flag::single, "127.0.0.1:8700"},
      {"tls-cert", "FILE", "Serve TLS with this PEM certificate chain"},
      {"tls-key", "FILE", "Its key"},
      {"tls-client-ca", "FILE", "Require client certificates that this CA signed"},
      {"allow-plaintext", "", "Serve plain HTTP off loopback", Flag::toggle},
      {"diameter", "HOST:PORT", "Serve Diameter here; 3868 is the usual port"},
      {"diameter-applications", "LIST", "Which of them to offer", Flag::repeated, "cx,s6a,swx,gx"},
      {"diameter-identity", "FQDN", "Our Origin-Host", Flag::single, "hss.localdomain"},
      {"diameter-realm", "REALM", "Our Origin-Realm [the identity's domain]"},
      {"diameter-connect", "HOST:PORT", "Connect to this peer or relay; may be repeated",
       Flag::repeated},
      {"scscf", "URI", "The Server-Name on Cx for a user who has no S-CSCF yet"},
      {"gsup", "HOST:PORT", "Serve GSUP here; 4222 is the usual port"},
      {"gsup-unknown-cause", "N", "The GMM cause for an unknown IMSI over GSUP", Flag::single,
       "11"},
      {"sbi", "HOST:PORT", "Serve Nudm and 5G policy here; 7777 is Open5GS's port"},
      {"sbi-services", "LIST", "Which services to offer [all of nudm-* and npcf-*]",
       Flag::repeated},
      {"sbi-plaintext", "", "Serve the SBI in clear even with --tls-cert", Flag::toggle},
      {"sbi-advertise", "HOST:PORT", "Where the NRF says that we are [--sbi]"},
      {"sbi-ca", "FILE", "The CA of the NRF and the AMFs [--tls-client-ca, or the system's]"},
      {"nrf", "URL", "Register at this NRF"},
      {"eap-socket", "PATH", "Serve hostapd's eap_sim_db here"},
      {"allow-peer", "CIDR", "Who may use Diameter, GSUP and the SBI; may be repeated",
       Flag::repeated, "127.0.0.0/8,::1"},
      {"defer-edits", "", "Let an edit take effect at a phone's next attach, and not at once",
       Flag::toggle},
      {"watchdog", "SECONDS", "How long a peer may be silent before it gets a watchdog request",
       Flag::single, "30"},
      {"peer-expiry", "SECONDS", "How long the client of a peer that is not used is kept",
       Flag::single, "604800"},
      {"threads", "N", "Event loops [the usable cores]"},
      {"kernel", "NAME", "vaes512, vaes256, aesni or portable [the fastest usable]"},
      {"client-rate", "N", "Vectors a second for each client; 0 is no limit", Flag::single,
       std::to_string(rates.client)},
      {"subscriber-rate", "N", "The same for each client and subscriber", Flag::single,
       std::to_string(rates.subscriber)},
      {"source-rate", "N", "Digest challenges a second for each end user's address", Flag::single,
       std::to_string(rates.source)},
      {"client-buffer", "MIB", "For each client's large requests and unread answers", Flag::single,
       std::to_string(buffer_bytes >> 20)},
      {"challenge-lifetime", "SECONDS", "How long a Digest nonce lasts", Flag::single,
       std::to_string(challenges.lifetime.count())},
      {"max-challenges", "N", "Digest challenges that await an answer", Flag::single,
       std::to_string(challenges.in_all)},
      {"max-connections", "N", "Open connections in all", Flag::single, "10000"},
      {"max-connections-per-address", "N", "The same for one address", Flag::single, "1024"},
      {"request-timeout", "SECONDS", "To send a request, or take an answer", Flag::single, "10"},
      {"idle-timeout", "SECONDS", "Between requests", Flag::single, "60"},
      {"log-level", "LEVEL", "debug, info, warning or error", Flag::single, "info"},
      {"log-format", "FORMAT", "text or json", Flag::single, "text"},
      {"timeline-events", "N", "How many recent events to keep; 0 is none", Flag::single, "200000"},
      {"demo", "", "Add subscribers with public test keys", Flag::toggle},
      {"accept-damaged-log", "", "Open a store whose log is damaged", Flag::toggle}};
  for (Flag& flag : flags) {
    flag.from_environment = true;
  }
  return flags;
}

}  // namespace quintet::cli

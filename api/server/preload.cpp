#include "api/server/preload.hpp"

#include <future>

#include "auc/base/log.hpp"
#include "auc/store/store.hpp"
#include "storage/base/files.hpp"
#include "storage/rocks/rocks_store.hpp"
#include "storage/sim_files/import.hpp"

namespace quintet::server {
namespace {

// An import and a new rule block, and so need no event loop.
class NoLoop final : public auc::Executor {
 public:
  bool is_current() override { return true; }
  void post(std::function<void()> work) override { work(); }
  void after(auc::Clock::duration /*time*/, std::function<void()> work) override { work(); }
};

class NoAuditLog final : public auc::AuditLog {
 public:
  void write(const auc::Requester& /*who*/, std::string_view /*action*/,
             std::string_view /*words*/) override {}
};

sims::Report import_from(const std::string& path, auc::Services& services,
                         const auc::Requester& who, const sims::Options& options) {
  std::optional<std::string> file =
      storage::read_file(path == "-" ? "/dev/stdin" : path, sims::max_file_bytes);
  if (!file) {
    throw std::runtime_error(
        fmt::format("{} is over {} MiB; split it", path, sims::max_file_bytes >> 20));
  }
  sims::Progress progress;
  sims::Outcome outcome = sims::import_file(services, who, std::move(*file), options, progress);
  if (!outcome) {
    throw std::runtime_error(fmt::format("cannot read {}: {}", path, outcome.error().error.detail));
  }
  return std::move(*outcome);
}

}  // namespace

void preload(auc::Services& services, const std::string& admin_token,
             const std::vector<std::string>& files, const std::vector<auc::Rule>& rules) {
  NoLoop loop;
  const auc::Requester admin{services.registry.authenticate(admin_token), loop, "the command line"};
  for (const std::string& file : files) {
    const sims::Report report = import_from(file, services, admin, {.update = true});
    for (const std::string& note : report.reading.notes) {
      log::warn("{}: {}", file, note);
    }
  }
  for (const auc::Rule& rule : rules) {
    if (const auto added = services.emulation.add_rule(admin, rule); !added) {
      throw std::runtime_error(added.error().detail);
    }
  }
  services.emulation.remember();
}

std::vector<auc::Subscriber> read_subscribers(const std::string& file) {
  const std::unique_ptr<auc::Store> store = storage::open_rocks_store({.is_in_memory = true});
  NoLoop loop;
  NoAuditLog audit;
  auc::Services services(*store, audit, {.admin_token = auc::new_token()});
  const auto admin =
      std::make_shared<auc::Caller>(auc::Client{.role = auc::Role::admin}, auc::ClientLimits());
  try {
    // The profiles that a file names are those of another server.
    import_from(file, services, {admin, loop}, {.update = true, .ignored_columns = {"profile"}});
  } catch (...) {
    store->close();
    throw;
  }

  std::promise<auc::Result<auc::Page>> page;
  store->list(auc::the_server, {.limit = sims::max_rows, .with_keys = true},
              [&](auc::Result<auc::Page> all) { page.set_value(std::move(all)); });
  std::vector<auc::Subscriber> all = page.get_future().get().value().subscribers;
  store->close();
  std::erase_if(all, [](const auc::Subscriber& each) {
    return each.credentials.algorithm == auc::Algorithm::none;
  });
  return all;
}

}  // namespace quintet::server

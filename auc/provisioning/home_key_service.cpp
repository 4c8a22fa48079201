#include "auc/provisioning/home_key_service.hpp"

#include "auc/provisioning/administration.hpp"
#include "auc/store/home_network_store.hpp"

namespace quintet::auc {
namespace {

PublicHomeKey public_part(std::uint8_t id, const Ecies& key) {
  return {id, key.profile(), key.public_key()};
}

tl::unexpected<Error> no_home_key(std::uint8_t id) {
  return fail(Code::not_found, "no home-network key has the id {}", id);
}

// Returns the key that an id has after `given` is put where `old` was.
Result<HomeKey> key_after_put(const HomeKey& old, const HomeKey& given, Force force) {
  if (force == Force::yes) {
    return given;
  }
  if (given.is_generated ? old.private_key.profile == given.private_key.profile
                         : old.private_key == given.private_key) {
    return old;
  }
  if (!old.is_generated && !given.is_generated) {
    return given;
  }
  return fail(Code::conflict,
              "this id has another key, of profile {}, and the cards that hold it would no longer "
              "register; choose another id, or add ?force=true (--force)",
              name_of(old.private_key.profile));
}

}  // namespace

Result<std::vector<PublicHomeKey>> HomeKeyService::list(const Requester& who) const {
  return check_admin(*who.caller).map([keys = cache_.keys()] {
    std::vector<PublicHomeKey> all;
    for (const auto& [id, key] : *keys) {
      all.push_back(public_part(id, key));
    }
    return all;
  });
}

Result<PublicHomeKey> HomeKeyService::find(const Requester& who, std::uint8_t id) const {
  return check_admin(*who.caller).and_then([id, keys = cache_.keys()]() -> Result<PublicHomeKey> {
    if (!keys->contains(id)) {
      return no_home_key(id);
    }
    return public_part(id, keys->at(id));
  });
}

void HomeKeyService::put(const Requester& who, std::uint8_t id, const HomeKey& key, Force force,
                         Done<StoredHomeKey> done) {
  struct Outcome {
    StoredHomeKey stored;
    bool has_changed = false;
  };
  const auto outcome = std::make_shared<Outcome>();
  const auto edit = [=](HomeNetwork& network) {
    const auto old = network.keys.find(id);
    const bool is_new = old == network.keys.end();
    return (is_new ? key : key_after_put(old->second, key, force)).map([&](const HomeKey& next) {
      *outcome = {{public_part(id, Ecies(next.private_key)), is_new},
                  is_new || next != old->second};
      network.keys[id] = next;
    });
  };
  const auto record = [=, this] {
    if (const auto& [stored, is_new] = outcome->stored; outcome->has_changed) {
      audit_.write(who, "home_key.put",
                   fmt::format("{} home-network key {}, of profile {}",
                               is_new ? "added" : "replaced", id, name_of(stored.profile)));
    }
  };
  if (admit_admin(who, done)) {
    Done<> answer = [outcome, done = std::move(done)](const Result<>& result) {
      done(result.map([&] { return outcome->stored; }));
    };
    store_.update_home_network(edit, record_and_resume(who, record, std::move(answer)));
  }
}

void HomeKeyService::remove(const Requester& who, std::uint8_t id, Done<> done) {
  const auto edit = [id](HomeNetwork& network) {
    return network.keys.erase(id) > 0 ? Result<>() : no_home_key(id);
  };
  const auto record = [=, this] {
    audit_.write(who, "home_key.remove", fmt::format("removed home-network key {}", id));
  };
  if (admit_admin(who, done)) {
    store_.update_home_network(edit, record_and_resume(who, record, std::move(done)));
  }
}

}  // namespace quintet::auc

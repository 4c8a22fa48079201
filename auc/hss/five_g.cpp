// HssService answers the functions of a 5G core with these procedures, and with those of
// locations.cpp.
#include "auc/base/log.hpp"
#include "auc/hss/hss_service.hpp"
#include "auc/store/subscriber_store.hpp"

namespace quintet::auc {

Result<Imsi> HssService::open_suci(const Requester& who, const Suci& suci) {
  if (suci.scheme == Suci::null_scheme) {
    return home_keys_.open(suci);
  }
  // The subscriber is not known until the curve's arithmetic is done, so that is paid for first.
  if (const Result<> paid = admission_.admit(*who.caller, placeholder_for(suci.output)); !paid) {
    vectors_.count_if_not_admitted(paid.error());
    return fail(paid.error());
  }
  Result<Imsi> imsi = home_keys_.open(suci);
  if (!imsi) {
    const Error& error = imsi.error();
    timeline_.add(*who.caller, {},
                  event::Refused{.code = error.code, .cause = error.cause, .key_id = suci.key_id});
    if (suci_log_.allows()) {
      log::warn("peer {}: {}", who.caller->client.name, error.detail);
    }
  }
  return imsi;
}

void HssService::report_authentication(const Requester& who, Imsi imsi, bool has_succeeded,
                                       Done<> done) {
  if (emulator().watches(who)) {
    return emulator().intercept(
        who, imsi, std::move(done), [=, this](const Requester& passed, auto next) {
          report_authentication(passed, imsi, has_succeeded, std::move(next));
        });
  }
  if (fails(admission_.admit(*who.caller, imsi), done)) {
    return;
  }
  auto record = [=, this, caller = who.caller,
                 done = std::move(done)](const Result<Subscriber>& found) {
    if (found) {
      timeline_.add(*caller, imsi, event::Authentication{has_succeeded});
    } else {
      timeline_.add_refusal(*caller, imsi, found.error());
    }
    done(found.map([](const Subscriber& /*exists*/) {}));
  };
  store_.find(who.caller->id, imsi, resume_on(who.executor, std::move(record)));
}

void HssService::subscribe_to_data(const Requester& who, Imsi imsi, std::string amf, std::string id,
                                   std::string callback, Done<> done) {
  auto edit = [amf = std::move(amf), id = std::move(id),
               callback = std::move(callback)](Subscriber& subscriber) {
    for (Registration& each : subscriber.registrations.entries) {
      if (each.node == Node::amf && equal_ignoring_case(each.name, amf)) {
        each.subscription_id = id;
        each.data_callback = callback;
      }
    }
    return Result<>();
  };
  edit_registrations(who, imsi, std::move(edit), {},
                     [done = std::move(done)](const Result<RegistrationChange>& change) {
                       done(change.map([](const RegistrationChange& /*made*/) {}));
                     });
}

// An AMF also unsubscribes from a subscriber that has been removed, and that must succeed.
void HssService::unsubscribe_from_data(const Requester& who, Imsi imsi, std::string id,
                                       Done<> done) {
  if (emulator().watches(who)) {
    return emulator().intercept(who, imsi, std::move(done),
                                [=, this](const Requester& passed, auto next) {
                                  unsubscribe_from_data(passed, imsi, id, std::move(next));
                                });
  }
  if (fails(admission_.admit(*who.caller, imsi), done)) {
    return;
  }
  auto edit = [id = std::move(id)](Subscriber& subscriber) {
    for (Registration& each : subscriber.registrations.entries) {
      if (each.subscription_id == id) {
        each.subscription_id = each.data_callback = "";
      }
    }
    return Result<>();
  };
  store_.update_registrations(
      who.caller->id, imsi, std::move(edit),
      resume_on(who.executor,
                [done = std::move(done)](const Result<RegistrationChange>& /*any*/) { done({}); }));
}

void HssService::acknowledge(const Requester& who, Imsi imsi, Done<> done) {
  const bool is_watched = emulator().watches(who);
  emulator().obstruct(is_watched ? emulator().rule_for(who, imsi) : nullptr, who.executor,
                      std::move(done));
}

}  // namespace quintet::auc

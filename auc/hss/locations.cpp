// HssService answers an AMF, an MME, an SGSN and a VLR with these procedures.
#include "auc/hss/hss_service.hpp"
#include "auc/store/subscriber_store.hpp"

namespace quintet::auc {

void HssService::check_attach(const Requester& who, Imsi imsi, Node node, Done<Subscriber> done) {
  if (emulator().watches(who)) {
    return emulator().intercept(who, imsi, std::move(done),
                                [=, this](const Requester& passed, auto next) {
                                  check_attach(passed, imsi, node, std::move(next));
                                });
  }
  if (fails(admission_.admit(*who.caller, imsi), done)) {
    return;
  }
  auto check = [=, this, caller = who.caller, done = std::move(done)](Result<Subscriber> found) {
    const Result<> allowed =
        found.and_then([&](const Subscriber& subscriber) { return may_attach(subscriber, node); });
    if (!allowed) {
      timeline_.add_refusal(*caller, imsi, allowed.error());
    }
    done(allowed.map([&] { return std::move(*found); }));
  };
  store_.find(who.caller->id, imsi, resume_on(who.executor, std::move(check)));
}

void HssService::update_location(const Requester& who, LocationUpdate update,
                                 Done<Subscriber> done) {
  using Reason = Cancellation::Reason;
  const Imsi imsi = update.imsi;
  if (!update.is_admitted && emulator().watches(who)) {
    return emulator().intercept(who, imsi, std::move(done),
                                [=, this](const Requester& passed, auto next) {
                                  update_location(passed, update, std::move(next));
                                });
  }
  if (!update.is_admitted && fails(admission_.admit(*who.caller, imsi), done)) {
    return;
  }
  const Node here = update.registration.node;
  const Node other = here == Node::mme ? Node::sgsn : Node::mme;
  const bool is_amf = here == Node::amf;
  // Only an AMF is told whether the phone has attached anew (TS 29.503 6.2.6.3.3).
  const Reason reason = update.is_initial_attach ? Reason::attached_elsewhere : Reason::moved;
  CancelAt cancel_at{{here, is_amf ? reason : Reason::moved}, {other, reason}};
  auto edit = [other, is_amf, update = std::move(update)](Subscriber& subscriber) {
    Registrations& registrations = subscriber.registrations;
    if (!update.imei.empty()) {
      registrations.imei = update.imei;
    }
    // A combined MME and SGSN keeps both of its registrations (TS 29.272 5.2.1.1.3).
    if (!is_amf && (update.is_initial_attach || update.is_single_registration) &&
        !registrations.is_at(other, update.registration.name)) {
      registrations.leave(other);
    }
    return attach(subscriber, update.registration);
  };
  edit_registrations(
      who, imsi, std::move(edit), std::move(cancel_at),
      [done = std::move(done)](Result<RegistrationChange> change) {
        done(change.map([](RegistrationChange& made) { return std::move(made.subscriber); }));
      });
}

void HssService::purge(const Requester& who, Imsi imsi, std::vector<Node> nodes, std::string name,
                       Done<std::vector<Node>> done) {
  if (emulator().watches(who)) {
    return emulator().intercept(who, imsi, std::move(done),
                                [=, this](const Requester& passed, auto next) {
                                  purge(passed, imsi, nodes, name, std::move(next));
                                });
  }
  if (fails(admission_.admit(*who.caller, imsi), done)) {
    return;
  }
  const auto edit = [=](Subscriber& subscriber) {
    for (const Node node : nodes) {
      auc::purge(subscriber, node, name);
    }
    return Result<>();
  };
  edit_registrations(who, imsi, edit, {},
                     [=, done = std::move(done)](const Result<RegistrationChange>& result) {
                       done(result.map([&](const RegistrationChange& change) {
                         std::vector<Node> purged = nodes;
                         std::erase_if(purged, [&](Node node) {
                           return change.before.at(node) == nullptr ||
                                  change.subscriber.registrations.at(node) != nullptr;
                         });
                         return purged;
                       }));
                     });
}

void HssService::report_imei(const Requester& who, Imsi imsi, std::string imei,
                             std::optional<std::string> serving_node, Done<> done) {
  if (emulator().watches(who)) {
    return emulator().intercept(who, imsi, std::move(done),
                                [=, this](const Requester& passed, auto next) {
                                  report_imei(passed, imsi, imei, serving_node, std::move(next));
                                });
  }
  if (fails(admission_.admit(*who.caller, imsi), done)) {
    return;
  }
  const auto may_report = [name = std::move(serving_node)](const Registrations& registrations) {
    return !name || registrations.is_at(Node::mme, *name) || registrations.is_at(Node::sgsn, *name);
  };
  auto edit = [may_report, imei = std::move(imei)](Subscriber& subscriber) {
    if (may_report(subscriber.registrations) && !imei.empty()) {
      subscriber.registrations.imei = imei;
    }
    return Result<>();
  };
  edit_registrations(
      who, imsi, std::move(edit), {},
      [may_report, done = std::move(done)](const Result<RegistrationChange>& result) {
        done(result.and_then([&](const RegistrationChange& change) {
          return may_report(change.before) ? Result<>()
                                           : fail(Code::not_found, Cause::not_registered,
                                                  "the subscriber is not registered at this node");
        }));
      });
}

}  // namespace quintet::auc

// HssService answers an AMF, an MME, an SGSN, a VLR and an AAA server with these procedures.
#include "auc/hss/hss_service.hpp"
#include "auc/store/subscriber_store.hpp"

namespace quintet::auc {

void HssService::check_attach(const Requester& who, Imsi imsi, Node node, Done<Subscriber> done) {
  find_if(
      who, imsi, [node](const Subscriber& subscriber) { return may_attach(subscriber, node); },
      std::move(done));
}

void HssService::find_enabled(const Requester& who, Imsi imsi, Done<Subscriber> done) {
  find_if(who, imsi, check_enabled, std::move(done));
}

void HssService::find_if(const Requester& who, Imsi imsi,
                         std::function<Result<>(const Subscriber&)> check, Done<Subscriber> done) {
  if (emulator().watches(who)) {
    return emulator().intercept(who, imsi, std::move(done),
                                [=, this](const Requester& passed, auto next) {
                                  find_if(passed, imsi, check, std::move(next));
                                });
  }
  if (fails(admission_.admit(*who.caller, imsi), done)) {
    return;
  }
  find(who, imsi,
       [this, imsi, caller = who.caller, check = std::move(check),
        done = std::move(done)](Result<Subscriber> found) {
         const Result<> allowed = found.and_then(std::cref(check));
         if (!allowed) {
           timeline_.add_refusal(*caller, imsi, allowed.error());
         }
         done(allowed.map([&] { return std::move(*found); }));
       });
}

void HssService::update_location(const Requester& who, LocationUpdate update,
                                 Done<Subscriber> done) {
  using Reason = Notice::Reason;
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
  auto edit = [other, is_amf, update = std::move(update)](Subscriber& subscriber) -> Result<> {
    if (update.access && subscriber.profile.service.is_barred_from(*update.access)) {
      return fail(
          Code::forbidden, Cause::barred_access,
          fmt::format("this subscriber's access_restrictions have {}", name_of(*update.access)));
    }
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

void HssService::assign_aaa(const Requester& who, Imsi imsi, AaaAssignment assignment,
                            Registration aaa, Done<Subscriber> done) {
  if (emulator().watches(who)) {
    return emulator().intercept(who, imsi, std::move(done),
                                [=, this](const Requester& passed, auto next) {
                                  assign_aaa(passed, imsi, assignment, aaa, std::move(next));
                                });
  }
  if (fails(admission_.admit(*who.caller, imsi), done)) {
    return;
  }
  auto edit = [assignment, aaa = std::move(aaa)](Subscriber& subscriber) -> Result<> {
    Registrations& registrations = subscriber.registrations;
    if (assignment == AaaAssignment::registration) {
      return attach(subscriber, aaa);
    }
    if (registrations.at(Node::aaa) != nullptr && !registrations.is_at(Node::aaa, aaa)) {
      return fail(Code::conflict, Cause::other_aaa, "another AAA server serves this user");
    }
    if (assignment == AaaAssignment::data_request) {
      return may_attach(subscriber, Node::aaa);
    }
    registrations.leave(Node::aaa);
    return {};
  };
  CancelAt cancel_at;
  if (assignment == AaaAssignment::registration) {
    cancel_at.emplace_back(Node::aaa, Notice::Reason::moved);
  }
  edit_registrations(
      who, imsi, std::move(edit), std::move(cancel_at),
      [done = std::move(done)](Result<RegistrationChange> change) {
        done(change.map([](RegistrationChange& made) { return std::move(made.subscriber); }));
      });
}

}  // namespace quintet::auc

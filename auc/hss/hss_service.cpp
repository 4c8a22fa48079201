// Every procedure stores its change of registrations here, which sends the cancellations too.
#include "auc/hss/hss_service.hpp"

#include "auc/store/cluster.hpp"
#include "auc/store/subscriber_store.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::auc {

namespace {

Cancellation cancellation_of(const Subscriber& subscriber, Registration registration,
                             Cancellation::Reason reason) {
  std::vector<std::string> impus;
  if (registration.node == Node::scscf) {
    const ImsUser user{registration.impi, registration.impu};
    impus = implicit_set(subscriber, user.impu, user.realm());
    registration.impi = user.impi.empty() ? impi_of(subscriber) : user.impi;
  }
  return {subscriber.imsi, std::move(registration), reason, std::move(impus)};
}

}  // namespace

HssService::HssService(SubscriberStore& store, Cluster& cluster, Admission& admission,
                       VectorService& vectors, Timeline& timeline, const Secret<32>& key)
    : store_(store),
      cluster_(cluster),
      admission_(admission),
      vectors_(vectors),
      timeline_(timeline),
      key_(key) {
  store_.watch_ended_registrations([this](const Subscriber& subscriber) {
    for (const Registration& registration : subscriber.registrations.entries) {
      if (registration.node != Node::pending_scscf) {
        cancel(cancellation_of(subscriber, registration, Cancellation::Reason::withdrawn));
      }
    }
  });
  cluster_.watch_relays(
      [this](const Cancellation& cancellation) { cancel_unless_stale(cancellation); });
}

HssService::~HssService() {
  cluster_.watch_relays([](const Cancellation& /*cancellation*/) {});
  store_.watch_ended_registrations([](const Subscriber& /*subscriber*/) {});
}

void HssService::set_cancellation_sender(CancellationSender* sender) {
  const std::lock_guard lock(sender_mutex_);
  sender_ = sender;
}

void HssService::cancel(const Cancellation& cancellation) {
  const std::lock_guard lock(sender_mutex_);
  if (sender_ != nullptr && !sender_->send(cancellation)) {
    sender_->report_unsent(cancellation, cluster_.relay(cancellation));
  }
}

// Another server's cancellation takes a while to arrive, and the subscriber may have come back
// meanwhile. An edit that changes nothing shows that, and is in order with this server's commits.
void HssService::cancel_unless_stale(const Cancellation& cancellation) {
  if (const std::lock_guard lock(sender_mutex_);
      sender_ == nullptr || !sender_->is_connected(cancellation.registration)) {
    return;
  }
  store_.update_registrations(
      the_server, cancellation.imsi, [](Subscriber& /*unchanged*/) { return Result<>(); },
      [this, cancellation](const Result<RegistrationChange>& now) {
        const Registration& at = cancellation.registration;
        const std::lock_guard lock(sender_mutex_);
        if (sender_ != nullptr && !(now && now->before.is_at(at.node, at))) {
          sender_->send(cancellation);
        }
      });
}

// The answer and the cancellations leave from the store's thread, in the order of the commits. So a
// node never hears of an older change after it has heard of a newer one.
void HssService::edit_registrations(const Requester& who, Imsi imsi, RegistrationEdit edit,
                                    CancelAt cancel_at, Done<RegistrationChange> done) {
  store_.update_registrations(
      who.caller->id, imsi, std::move(edit),
      [this, imsi, caller = who.caller, cancel_at = std::move(cancel_at),
       done = resume_on(who.executor, std::move(done))](Result<RegistrationChange> change) mutable {
        if (!change) {
          timeline_.add_refusal(*caller, imsi, change.error());
          done(std::move(change));
          return;
        }
        record(*caller, *change);
        std::vector<Cancellation> cancellations;
        for (const auto& [node, reason] : cancel_at) {
          const Registration* const old = change->before.at(node);
          if (old != nullptr && !change->subscriber.registrations.is_at(node, *old)) {
            cancellations.push_back(cancellation_of(change->subscriber, *old, reason));
          }
        }
        done(std::move(change));
        for (const Cancellation& cancellation : cancellations) {
          cancel(cancellation);
        }
      });
}

// Puts a change on the timeline, and drops the waiting cancellations that it has made stale.
void HssService::record(const Caller& caller, const RegistrationChange& change) {
  for (std::size_t i = 0; i < names<Node>.size(); ++i) {
    const auto node = static_cast<Node>(i);
    const Registration* const before = change.before.at(node);
    const Registration* const after = change.subscriber.registrations.at(node);
    const bool is_same = before && after ? *before == *after : before == after;
    if (is_same || node == Node::pending_scscf) {
      continue;
    }
    if (const std::lock_guard lock(sender_mutex_); after != nullptr && sender_ != nullptr) {
      sender_->supersede(change.subscriber.imsi, *after);
    }
    if (after != nullptr && after->is_registered) {
      timeline_.add(caller, change.subscriber.imsi, event::Registered{node});
    } else {
      timeline_.add(caller, change.subscriber.imsi, event::Deregistered{node});
    }
  }
}

}  // namespace quintet::auc

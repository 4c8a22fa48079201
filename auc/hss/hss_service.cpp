// Every procedure stores its change of registrations here, which sends the cancellations too.
#include "auc/hss/hss_service.hpp"

#include "auc/store/cluster.hpp"
#include "auc/store/subscriber_store.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::auc {

HssService::HssService(SubscriberStore& store, Cluster& cluster, Admission& admission,
                       VectorService& vectors, Timeline& timeline, const Secret<32>& key,
                       bool defers_edits)
    : store_(store),
      cluster_(cluster),
      admission_(admission),
      vectors_(vectors),
      timeline_(timeline),
      key_(key),
      defers_edits_(defers_edits) {
  store_.watch_edits([this](const EditedRegistrations& edit) { follow_edit(edit); });
  cluster_.watch_relays([this](const Notice& notice) { send_unless_stale(notice); });
}

HssService::~HssService() {
  cluster_.watch_relays([](const Notice& /*notice*/) {});
  store_.watch_edits([](const EditedRegistrations& /*edit*/) {});
}

void HssService::set_notice_sender(NoticeSender* sender) {
  const std::lock_guard lock(sender_mutex_);
  sender_ = sender;
}

Done<Subscriber> HssService::resolve_and_resume(const Requester& who, Done<Subscriber> done) {
  return [this, done = resume_on(who.executor, std::move(done))](Result<Subscriber> found) mutable {
    if (found) {
      profiles_.get()->resolve(*found);
    }
    done(std::move(found));
  };
}

void HssService::find(const Requester& who, Imsi imsi, Done<Subscriber> done) {
  store_.find(who.caller->id, imsi, resolve_and_resume(who, std::move(done)));
}

// The answer and the cancellations leave from the store's thread, in the order of the commits. So a
// node never hears of an older change after it has heard of a newer one.
void HssService::edit_registrations(const Requester& who, Imsi imsi, RegistrationEdit edit,
                                    CancelAt cancel_at, Done<RegistrationChange> done) {
  store_.update_registrations(
      who.caller->id, imsi,
      [this, edit = std::move(edit)](Subscriber& subscriber) {
        profiles_.get()->resolve(subscriber);
        return edit(subscriber);
      },
      [this, imsi, caller = who.caller, cancel_at = std::move(cancel_at),
       done = resume_on(who.executor, std::move(done))](Result<RegistrationChange> change) mutable {
        if (!change) {
          timeline_.add_refusal(*caller, imsi, change.error());
          done(std::move(change));
          return;
        }
        record(*caller, *change);
        std::vector<Notice> notices;
        for (const auto& [node, reason] : cancel_at) {
          const Registration* const old = change->before.at(node);
          if (old != nullptr && !change->subscriber.registrations.is_at(node, *old)) {
            notices.push_back(notice_of(change->subscriber, *old, reason));
          }
        }
        done(std::move(change));
        for (const Notice& notice : notices) {
          send(notice);
        }
      });
}

// Puts a change on the timeline, and drops the waiting notices that it has made stale.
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
    if (before != nullptr && after != nullptr &&
        before->subscription_id != after->subscription_id && before->name == after->name) {
      continue;
    }
    if (after != nullptr && after->is_registered) {
      timeline_.add(caller, change.subscriber.imsi, event::Registered{node});
    } else {
      timeline_.add(caller, change.subscriber.imsi, event::Deregistered{node});
    }
  }
}

}  // namespace quintet::auc

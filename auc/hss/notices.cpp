// HssService tells nodes with these functions what they have not asked for: that they have lost a
// subscriber, or that an administrator has changed it.
#include "auc/hss/hss_service.hpp"
#include "auc/store/cluster.hpp"
#include "auc/store/subscriber_store.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::auc {

Notice HssService::notice_of(const Subscriber& subscriber, Registration registration,
                             Notice::Reason reason) {
  Notice notice{subscriber.imsi, std::move(registration), reason};
  if (Registration& at = notice.registration; at.node == Node::scscf) {
    const ImsUser user{at.impi, at.impu};
    notice.impus = implicit_set(subscriber, user.impu, user.realm());
    at.impi = user.impi.empty() ? impi_of(subscriber) : user.impi;
  }
  if (notice.is_update()) {
    notice.profile = std::make_shared<Profile>(subscriber.profile);
  }
  return notice;
}

void HssService::send(const Notice& notice) {
  const std::lock_guard lock(sender_mutex_);
  if (sender_ != nullptr && !sender_->send(notice)) {
    sender_->report_unsent(notice, cluster_.relay(notice));
  }
}

// Another server's notice takes a while to arrive, and the subscriber may have come back or left
// meanwhile. An edit that changes nothing shows that, and is in order with this server's commits.
void HssService::send_unless_stale(const Notice& notice) {
  if (const std::lock_guard lock(sender_mutex_);
      sender_ == nullptr || !sender_->is_connected(notice.registration)) {
    return;
  }
  store_.update_registrations(
      the_server, notice.imsi, [](Subscriber& /*unchanged*/) { return Result<>(); },
      [this, notice](Result<RegistrationChange> now) {
        const Registration& at = notice.registration;
        const bool is_there = now && now->before.is_at(at.node, at);
        const std::lock_guard lock(sender_mutex_);
        if (sender_ == nullptr || is_there != notice.is_update()) {
          return;
        }
        if (is_there) {
          profiles_.get()->resolve(now->subscriber);
        }
        sender_->send(is_there ? notice_of(now->subscriber, at, notice.reason) : notice);
      });
}

// Sends the notice that `decide` chooses to each of `registrations` that still exists, and ends
// those that it cancels.
void HssService::notify(Imsi imsi, Registrations registrations, Decide decide, Done<> done) {
  const auto notices = std::make_shared<std::vector<Notice>>();
  auto edit = [this, notices, decide = std::move(decide),
               registrations = std::move(registrations)](Subscriber& now) {
    profiles_.get()->resolve(now);
    for (const Registration& then : registrations.entries) {
      const Registration* const at = now.registrations.at(then.node);
      if (at == nullptr || at->name != then.name || at->since != then.since) {
        continue;
      }
      if (const std::optional<Notice::Reason> reason = decide(*at, now);
          reason && !notices->emplace_back(notice_of(now, *at, *reason)).is_update()) {
        now.registrations.leave(then.node);
      }
    }
    return Result<>();
  };
  store_.update_registrations(
      the_server, imsi, std::move(edit),
      [this, notices, done = std::move(done)](const Result<RegistrationChange>& change) {
        for (const Notice& notice : change ? std::span(*notices) : std::span<Notice>()) {
          send(notice);
        }
        done(change.map([](const RegistrationChange& /*made*/) {}));
      });
}

void HssService::notify_of_edit(const Subscriber& old, Registrations registrations, Done<> done) {
  auto decide = [before = old.profile](const Registration& at, const Subscriber& now) {
    return notice_after_edit(at, before, now);
  };
  notify(old.imsi, std::move(registrations), std::move(decide), std::move(done));
}

void HssService::follow_edit(const EditedRegistrations& edit) {
  Subscriber old = edit.old;
  for (const Registration& registration : old.registrations.entries) {
    if (registration.node != Node::pending_scscf) {
      send(notice_of(old, registration, Notice::Reason::withdrawn));
    }
  }
  if (edit.may_be_outdated && !defers_edits_) {
    profiles_.get()->resolve(old);
    notify_of_edit(old, edit.kept, [](const Result<>& /*nobody_waits*/) {});
  }
}

// A page's notices are sent before the next page is read, so that few wait in memory.
void HssService::follow_profile(const std::string& name, std::shared_ptr<const NamedProfile> before,
                                std::optional<Imsi> after) {
  if (defers_edits_) {
    return;
  }
  const auto has_failed = [name](const auto& result) {
    if (!result && result.error().code == Code::unavailable) {
      log::warn("some nodes are not told that the profile {} has changed", name);
      return true;
    }
    return false;
  };
  auto take = [=, this](const Result<Page>& page) {
    if (has_failed(page)) {
      return;
    }
    for (Subscriber old : page->subscribers) {
      const bool ends_page = page->more && old.imsi == page->subscribers.back().imsi;
      old.profile.service.inherit_from(before);
      notify_of_edit(old, old.registrations, [=, this, imsi = old.imsi](const Result<>& told) {
        if (ends_page && !has_failed(told)) {
          follow_profile(name, before, imsi);
        }
      });
    }
  };
  store_.list(the_server, {.limit = 1000, .after = after, .is_registered = true, .profile = name},
              std::move(take));
}

void HssService::detach(const Requester& who, Imsi imsi, Done<Registrations> done) {
  CancelAt everywhere;
  for (std::size_t i = 0; i < names<Node>.size(); ++i) {
    if (const auto node = static_cast<Node>(i); node != Node::pending_scscf) {
      everywhere.emplace_back(node, Notice::Reason::detached);
    }
  }
  const auto leave_all = [](Subscriber& subscriber) {
    subscriber.registrations.entries.clear();
    return Result<>();
  };
  edit_registrations(who, imsi, leave_all, std::move(everywhere),
                     [done = std::move(done)](const Result<RegistrationChange>& change) {
                       done(change.map([](const RegistrationChange& made) { return made.before; }));
                     });
}

void HssService::detach_from(Imsi imsi, const Registration& registration) {
  notify(
      imsi, {{registration}},
      [](const Registration& /*at*/, const Subscriber& /*now*/) {
        return Notice::Reason::detached;
      },
      [](const Result<>& /*nobody_waits*/) {});
}

}  // namespace quintet::auc

#include "auc/provisioning/subscriber_service.hpp"

#include <fmt/format.h>

#include "auc/base/text.hpp"
#include "auc/provisioning/administration.hpp"
#include "auc/store/subscriber_store.hpp"

namespace quintet::auc {

void SubscriberService::find(const Requester& who, Imsi imsi, Done<Subscriber> done) {
  if (admit_admin(who, done)) {
    store_.find(imsi, resume_on(who.executor, std::move(done)));
  }
}

void SubscriberService::list(const Requester& who, PageQuery query, Done<Page> done) {
  if (admit_admin(who, done)) {
    store_.list(std::move(query), resume_on(who.executor, std::move(done)));
  }
}

void SubscriberService::list_unknown(const Requester& who, std::size_t limit,
                                     Done<std::vector<Event>> done) {
  if (admit_admin(who, done)) {
    drop_known(who, timeline_.unknown(limit), 0, std::move(done));
  }
}

// Removes the attempts whose IMSIs exist. It looks them up one at a time, starting after the first
// `checked` attempts.
void SubscriberService::drop_known(const Requester& who, std::vector<Event> attempts,
                                   std::size_t checked, Done<std::vector<Event>> done) {
  if (checked == attempts.size()) {
    done(std::move(attempts));
    return;
  }
  const Imsi imsi = attempts[checked].imsi;
  auto next = [this, who, checked, attempts = std::move(attempts),
               done = std::move(done)](const Result<Subscriber>& found) mutable {
    if (found) {
      attempts.erase(attempts.begin() + static_cast<std::ptrdiff_t>(checked));
    }
    drop_known(who, std::move(attempts), checked + (found ? 0 : 1), std::move(done));
  };
  store_.find(imsi, resume_on(who.executor, std::move(next)));
}

void SubscriberService::create(const Requester& who, std::vector<Subscriber> subscribers,
                               Done<> done) {
  if (!admit_admin(who, done)) {
    return;
  }
  std::vector<Imsi> imsis;
  std::ranges::transform(subscribers, std::back_inserter(imsis), &Subscriber::imsi);
  auto record = [this, who, imsis = std::move(imsis)] {
    for (const Imsi imsi : imsis) {
      timeline_.add(*who.caller, imsi, event::Created{});
    }
    if (!imsis.empty()) {
      const std::string more =
          imsis.size() > 1 ? fmt::format(" and {} more", imsis.size() - 1) : "";
      audit_.write(who, "subscriber.add", "added subscriber " + imsis.front().text() + more);
    }
  };
  store_.create(std::move(subscribers), record_and_resume(who, std::move(record), std::move(done)));
}

void SubscriberService::put(const Requester& who, Imsi imsi, SubscriberFields fields, Force force,
                            Done<Updated> done) {
  auto edit = [imsi, force, fields = std::move(fields)](const Subscriber* current) {
    return current ? replace_subscriber(*current, fields, force) : make_subscriber(imsi, fields);
  };
  update(who, imsi, std::move(edit), force, std::move(done));
}

void SubscriberService::patch(const Requester& who, Imsi imsi, SubscriberFields fields, Force force,
                              Done<Updated> done) {
  auto edit = [imsi, force, fields = std::move(fields)](const Subscriber* current) {
    return current ? patch_subscriber(*current, fields, force) : fail(unknown_subscriber(imsi));
  };
  update(who, imsi, std::move(edit), force, std::move(done));
}

void SubscriberService::update(const Requester& who, Imsi imsi, Edit edit, Force force,
                               Done<Updated> done) {
  if (!admit_admin(who, done)) {
    return;
  }
  // Only the edit itself sees both the old subscriber and the new one.
  const auto edited = std::make_shared<event::Edited>();
  auto edit_and_compare = [edited, edit = std::move(edit)](const Subscriber* current) {
    Result<Subscriber> result = edit(current);
    if (result && current != nullptr) {
      *edited = event::Edited::between(*current, *result);
    }
    return result;
  };
  auto record = [=, this](const Updated& updated) {
    if (updated.created) {
      timeline_.add(*who.caller, imsi, event::Created{});
      audit_.write(who, "subscriber.add", "added subscriber " + imsi.text());
      return;
    }
    timeline_.add(*who.caller, imsi, *edited);
    const std::string changes = fmt::to_string(fmt::join(edited->change_names(), ", "));
    audit_.write(who, "subscriber.edit",
                 fmt::format("edited subscriber {}{}: {}", imsi.text(),
                             force == Force::yes ? " by force" : "",
                             changes.empty() ? "no change" : changes));
  };
  store_.update(imsi, std::move(edit_and_compare),
                record_and_resume(who, std::move(record), std::move(done)));
}

void SubscriberService::remove(const Requester& who, Imsi imsi, Done<> done) {
  const auto record = [=, this] {
    timeline_.add(*who.caller, imsi, event::Removed{});
    audit_.write(who, "subscriber.remove", "removed subscriber " + imsi.text());
  };
  if (admit_admin(who, done)) {
    store_.remove(imsi, record_and_resume(who, record, std::move(done)));
  }
}

Result<std::unique_ptr<Transaction>> SubscriberService::begin_import(const Requester& who) {
  return check_admin(*who.caller).map([&] { return store_.begin(); });
}

void SubscriberService::record_import(const Requester& who, const ImportSummary& summary) {
  for (const Imsi imsi : summary.some_changed) {
    timeline_.add(*who.caller, imsi, event::Imported{});
  }
  audit_.write(who, "import",
               fmt::format("imported a file ({}): {} created, {} updated", summary.format,
                           summary.created, summary.updated));
}

void SubscriberService::record_export(const Requester& who, const Page& page, std::size_t count,
                                      bool with_keys) {
  if (count > 0) {
    audit_.write(who, with_keys ? "export.keys" : "export",
                 fmt::format("exported {}{}, from {} to {}", with_keys ? "the keys of " : "",
                             counted(count, "subscriber"), page.subscribers.front().imsi.text(),
                             page.subscribers.back().imsi.text()));
  }
}

void SubscriberService::take_snapshot(const Requester& who, Done<std::shared_ptr<Snapshot>> done) {
  const auto record = [this, who](const std::shared_ptr<Snapshot>& snapshot) {
    audit_.write(who, "backup",
                 "took a backup of " + counted(snapshot->subscriber_count(), "subscriber"));
  };
  if (admit_admin(who, done)) {
    store_.snapshot(record_and_resume(who, record, std::move(done)));
  }
}

}  // namespace quintet::auc

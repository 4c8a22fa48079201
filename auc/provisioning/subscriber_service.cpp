#include "auc/provisioning/subscriber_service.hpp"

#include <set>

#include <fmt/format.h>

#include "auc/base/hex.hpp"
#include "auc/base/log.hpp"
#include "auc/base/text.hpp"
#include "auc/provisioning/administration.hpp"
#include "auc/store/subscriber_store.hpp"

namespace quintet::auc {

namespace {

constexpr std::size_t max_warnings = 20;

}  // namespace

void SubscriberService::find(const Requester& who, Imsi imsi, Done<Subscriber> done) {
  if (fails(check_may_view(*who.caller, imsi), done)) {
    return;
  }
  hss_.find(who, imsi, std::move(done));
}

void SubscriberService::list(const Requester& who, PageQuery query, Done<Page> done) {
  if (fails(check_role(*who.caller, query.with_keys ? Role::admin : Role::viewer), done)) {
    return;
  }
  if (!query.profile.empty() && !hss_.profiles().get()->find(query.profile)) {
    return done(invalid_field("profile", "{} does not exist", quote(query.profile)));
  }
  const Client& client = who.caller->client;
  if (!client.imsi_prefixes.empty()) {
    query.restrict_to(client.imsi_prefixes);
  }
  // A long page keeps an event loop busy, and only an administrator is trusted with that.
  if (constexpr std::size_t longest_for_a_viewer = 200; !client.has_role(Role::admin)) {
    query.limit = std::min(query.limit, longest_for_a_viewer);
  }
  query.is_cancelled = [&executor = who.executor] { return executor.has_hung_up(); };
  auto resolve = [this,
                  done = resume_on(who.executor, std::move(done))](Result<Page> page) mutable {
    const std::shared_ptr<const Profiles> profiles = hss_.profiles().get();
    for (Subscriber& subscriber : page ? std::span(page->subscribers) : std::span<Subscriber>()) {
      profiles->resolve(subscriber);
    }
    done(std::move(page));
  };
  store_.list(who.caller->id, std::move(query), std::move(resolve));
}

Result<std::vector<Event>> SubscriberService::events_of(const Requester& who, Imsi imsi,
                                                        std::size_t limit) const {
  return check_may_view(*who.caller, imsi).map([&] { return timeline_.of(imsi, limit); });
}

Result<Timeline::Excerpt> SubscriberService::events(const Requester& who,
                                                    Timeline::Query query) const {
  query.reader = &who.caller->client;
  return (query.imsi ? check_may_view(*who.caller, *query.imsi)
                     : check_role(*who.caller, Role::viewer))
      .map([&] { return timeline_.excerpt(query); });
}

void SubscriberService::list_unknown(const Requester& who, std::size_t limit,
                                     Done<std::vector<Event>> done) {
  if (admit_admin(who, done)) {
    const std::size_t some_may_exist = 2 * limit + 1000;
    drop_known(who, timeline_.unknown(some_may_exist), 0, limit, std::move(done));
  }
}

// Removes the attempts whose IMSIs exist, until `limit` others are found. It looks them up one at a
// time, starting after the first `checked` attempts.
void SubscriberService::drop_known(const Requester& who, std::vector<Event> attempts,
                                   std::size_t checked, std::size_t limit,
                                   Done<std::vector<Event>> done) {
  if (checked == std::min(attempts.size(), limit) || who.executor.has_hung_up()) {
    attempts.resize(checked);
    done(std::move(attempts));
    return;
  }
  const Imsi imsi = attempts[checked].imsi;
  // The answer is posted, because a store that is down answers at once, and that would recurse.
  auto next = [this, who, checked, limit, attempts = std::move(attempts),
               done = std::move(done)](const Result<Subscriber>& found) mutable {
    if (found) {
      attempts.erase(attempts.begin() + static_cast<std::ptrdiff_t>(checked));
    }
    who.executor.post(
        [=, this, kept = !found, attempts = std::move(attempts), done = std::move(done)]() mutable {
          drop_known(who, std::move(attempts), checked + (kept ? 1 : 0), limit, std::move(done));
        });
  };
  store_.find(who.caller->id, imsi, std::move(next));
}

void SubscriberService::create(const Requester& who, std::vector<Subscriber> subscribers,
                               Force force, Done<Warnings> done) {
  if (!admit_admin(who, done)) {
    return;
  }
  std::vector<Imsi> imsis;
  std::vector<ExclusiveValue> values;
  for (const Subscriber& subscriber : subscribers) {
    imsis.push_back(subscriber.imsi);
    std::ranges::move(exclusive_values(subscriber), std::back_inserter(values));
  }
  auto record = [this, who, force, imsis = std::move(imsis)] {
    for (const Imsi imsi : imsis) {
      timeline_.add(*who.caller, imsi, event::Created{});
    }
    if (!imsis.empty()) {
      const std::string more =
          imsis.size() > 1 ? fmt::format(" and {} more", imsis.size() - 1) : "";
      audit_.write(who, "subscriber.add",
                   "added subscriber " + imsis.front().text() + more + by(force));
    }
  };
  Done<> warn = [this, who, values = std::move(values),
                 done = std::move(done)](const Result<>& created) mutable {
    if (!fails(created, done)) {
      warn_of_sharers(who, std::move(values), std::move(done));
    }
  };
  store_.create(std::move(subscribers), force,
                record_and_resume(who, std::move(record), std::move(warn)));
}

// The change has been made by now, so a failure to look is no error of the request.
void SubscriberService::warn_of_sharers(const Requester& who, std::vector<ExclusiveValue> values,
                                        std::function<void(Warnings)> done) {
  if (values.empty()) {
    done({});
    return;
  }
  auto describe = [done = std::move(done)](const Result<std::vector<Sharer>>& found) {
    std::vector<Sharer> sharers = found.value_or(std::vector<Sharer>());
    std::set<std::string> words;
    std::erase_if(sharers,
                  [&](const Sharer& each) { return !words.insert(each.value.word).second; });
    Warnings warnings;
    for (const Sharer& each : std::span(sharers).first(std::min(sharers.size(), max_warnings))) {
      warnings.push_back(each.value.warning(each.imsi));
      log::warn("{}", warnings.back());
    }
    if (sharers.size() > max_warnings) {
      warnings.push_back(fmt::format("{} more values are shared", sharers.size() - max_warnings));
    }
    done(std::move(warnings));
  };
  store_.find_sharers(who.caller->id, std::move(values),
                      resume_on(who.executor, std::move(describe)));
}

void SubscriberService::put(const Requester& who, Imsi imsi, SubscriberFields fields,
                            EditOptions options, Done<Saved> done) {
  auto edit = [imsi, force = options.force, fields = std::move(fields)](const Subscriber* current) {
    return current ? replace_subscriber(*current, fields, force) : make_subscriber(imsi, fields);
  };
  update(who, imsi, std::move(edit), std::move(options), std::move(done));
}

void SubscriberService::patch(const Requester& who, Imsi imsi, SubscriberFields fields,
                              EditOptions options, Done<Saved> done) {
  auto edit = [imsi, force = options.force, fields = std::move(fields)](const Subscriber* current) {
    return current ? patch_subscriber(*current, fields, force) : fail(unknown_subscriber(imsi));
  };
  update(who, imsi, std::move(edit), std::move(options), std::move(done));
}

void SubscriberService::update(const Requester& who, Imsi imsi, Edit edit, EditOptions options,
                               Done<Saved> done) {
  if (!admit_admin(who, done)) {
    return;
  }
  const Force force = options.force;
  // Only the edit itself sees the old subscriber.
  const auto before = std::make_shared<Subscriber>();
  auto checked_edit = [this, before, check = std::move(options.precondition),
                       edit = std::move(edit)](const Subscriber* stored) {
    *before = stored ? *stored : Subscriber();
    hss_.profiles().get()->resolve(*before);
    const Subscriber* const current = stored ? before.get() : nullptr;
    return (check ? check(current) : Result<>()).and_then([&] { return edit(current); });
  };
  auto record = [=, this](const Updated& updated) {
    if (updated.created) {
      timeline_.add(*who.caller, imsi, event::Created{});
      audit_.write(who, "subscriber.add", "added subscriber " + imsi.text() + by(force));
      return;
    }
    const auto edited = event::Edited::between(*before, updated.subscriber);
    timeline_.add(*who.caller, imsi, edited);
    const std::string changes = join(edited.change_names(), ", ");
    audit_.write(who, "subscriber.edit",
                 fmt::format("edited subscriber {}{}: {}", imsi.text(), by(force),
                             changes.empty() ? "no change" : changes));
  };
  Done<Updated> warn = [this, who, before, done = std::move(done)](Result<Updated> updated) {
    if (fails(updated, done)) {
      return;
    }
    hss_.profiles().get()->resolve(updated->subscriber);
    std::vector<ExclusiveValue> gained = exclusive_values(updated->subscriber);
    std::erase_if(gained, [had = exclusive_values(*before)](const ExclusiveValue& value) {
      return std::ranges::count(had, value.word, &ExclusiveValue::word) > 0;
    });
    warn_of_sharers(who, std::move(gained), [done, updated = *updated](Warnings warnings) {
      done(Saved{updated, std::move(warnings)});
    });
  };
  store_.update(imsi, std::move(checked_edit), force,
                record_and_resume(who, std::move(record), std::move(warn)));
}

void SubscriberService::remove(const Requester& who, Imsi imsi, Precondition precondition,
                               Done<> done) {
  auto check = [this, precondition = std::move(precondition)](Subscriber current) {
    hss_.profiles().get()->resolve(current);
    return precondition ? precondition(&current) : Result<>();
  };
  const auto record = [=, this] {
    timeline_.add(*who.caller, imsi, event::Removed{});
    audit_.write(who, "subscriber.remove", "removed subscriber " + imsi.text());
  };
  if (admit_admin(who, done)) {
    store_.remove(imsi, std::move(check), record_and_resume(who, record, std::move(done)));
  }
}

// The look-up comes first, so that a mistyped IMSI does not go on the timeline as an unknown SIM.
void SubscriberService::detach(const Requester& who, Imsi imsi, Done<> done) {
  if (!admit_admin(who, done)) {
    return;
  }
  find(who, imsi, [=, this](const Result<Subscriber>& found) {
    if (fails(found, done)) {
      return;
    }
    hss_.detach(who, imsi, [=, this](const Result<Registrations>& ended) {
      done(ended.map([&](const Registrations& registrations) {
        audit_.write(who, "subscriber.detach",
                     fmt::format("detached subscriber {} from {}", imsi.text(),
                                 counted(registrations.entries.size(), "node")));
      }));
    });
  });
}

Result<std::unique_ptr<Transaction>> SubscriberService::begin_import(const Requester& who) {
  return check_admin(*who.caller).map([&] { return store_.begin(); });
}

void SubscriberService::record_import(const Requester& who, const ImportSummary& summary) {
  for (const Imsi imsi : summary.is_in_doubt ? std::span<const Imsi>() : summary.some_changed) {
    timeline_.add(*who.caller, imsi, event::Imported{});
  }
  audit_.write(
      who, "import",
      fmt::format("{}imported a file ({}){}: {} created, {} updated{}",
                  summary.is_in_doubt ? "may have " : "", summary.format, by(summary.force),
                  summary.created, summary.updated,
                  summary.rekeyed > 0 ? fmt::format(" ({} rekeyed)", summary.rekeyed) : ""));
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

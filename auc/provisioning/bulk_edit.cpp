// SubscriberService changes or removes many subscribers with these functions, in one transaction.
#include <future>

#include <fmt/format.h>

#include "auc/base/text.hpp"
#include "auc/provisioning/administration.hpp"
#include "auc/provisioning/subscriber_service.hpp"
#include "auc/store/subscriber_store.hpp"
#include "auc/subscriber/editing.hpp"

namespace quintet::auc {
namespace {

constexpr std::size_t subscribers_in_a_part = 1024;
constexpr std::size_t max_bulk_events = 1000;

// A value that only one subscriber should have can only be taken away from many.
Result<> check_can_be_shared(const SubscriberFields& fields) {
  const auto is_given = [](const auto& value) { return value && !value->empty(); };
  const auto has_address = [](const Apn& apn) { return apn.ipv4 || apn.ipv6; };
  for (const auto& [name, is_exclusive] :
       {std::pair{"msisdn", is_given(fields.msisdn)},
        {"other_msisdns", is_given(fields.other_msisdns)},
        {"iccid", is_given(fields.iccid)},
        {"impi", is_given(fields.impi)},
        {"impu", is_given(fields.impu)},
        {"apns", fields.apns && std::ranges::any_of(*fields.apns, has_address)}}) {
    if (is_exclusive) {
      return invalid_field(name,
                           "has a value that only one subscriber can have; edit each by "
                           "itself, or import a file with --update");
    }
  }
  return {};
}

// Reads the chosen subscribers a part at a time, and stages what the edit makes of them.
class BulkStager {
 public:
  BulkStager(SubscriberStore& store, Transaction& transaction, const BulkEdit& edit)
      : store_(store), transaction_(transaction), edit_(edit) {}

  Result<> run(ClientId client, Progress& progress) {
    // The transaction holds back other edits, so what is listed stays true until the commit.
    PageQuery query{.limit = subscribers_in_a_part,
                    .with_keys = edit_.fields.has_value(),
                    .imsi_prefixes = {edit_.imsi_prefix}};
    if (!edit_.imsis.empty()) {
      return transaction_.find(edit_.imsis).and_then([&](const auto& found) {
        return stage(found);
      });
    }
    std::future<Result<Page>> next = start_reading(client, query);
    while (next.valid()) {
      const Result<Page> page = next.get();
      if (page && page->more) {
        query.after = page->subscribers.back().imsi;
        next = start_reading(client, query);
      }
      if (Result<> staged =
              page.and_then([&](const Page& read) { return stage(read.subscribers); });
          !staged) {
        return staged;
      }
      progress.fraction =
          static_cast<double>(outcome.matched) / static_cast<double>(store_.subscriber_count() + 1);
    }
    return {};
  }

  BulkOutcome outcome;
  std::vector<std::pair<Imsi, Event::What>> some_events;
  event::Edited all_changes;

 private:
  std::future<Result<Page>> start_reading(ClientId client, const PageQuery& query) {
    const auto page = std::make_shared<std::promise<Result<Page>>>();
    std::future<Result<Page>> future = page->get_future();
    store_.list(client, query, [page](Result<Page> found) { page->set_value(std::move(found)); });
    return future;
  }

  Result<> stage(const std::vector<Subscriber>& subscribers) {
    std::vector<StagedSubscriber> part;
    part.reserve(subscribers.size());
    for (const Subscriber& current : subscribers) {
      if (Result<> added = edit_.check_wanted().and_then([&] { return add(current, part); });
          !added) {
        return added;
      }
    }
    outcome.matched += subscribers.size();
    outcome.changed += part.size();
    return edit_.dry_run || part.empty() ? Result<>() : transaction_.stage(std::move(part));
  }

  Result<> add(const Subscriber& current, std::vector<StagedSubscriber>& part) {
    if (!edit_.fields) {
      part.push_back({.subscriber = {.imsi = current.imsi}, .is_removed = true});
      note(current.imsi, event::Removed{});
      return {};
    }
    // Without a given SQN the counter must not be forced, because it may have risen since it was
    // read.
    const Force force = edit_.fields->sqn ? edit_.force : Force::no;
    Result<Subscriber> edited = patch_subscriber(current, *edit_.fields, force);
    if (!edited) {
      edited.error().detail +=
          fmt::format(" (subscriber {}); nothing was changed", current.imsi.text());
      return fail(edited.error());
    }
    if (*edited != current) {
      const auto changes = event::Edited::between(current, *edited);
      all_changes.changes |= changes.changes;
      note(current.imsi, changes);
      edited->registrations = {};
      part.push_back({std::move(*edited), force});
    }
    return {};
  }

  void note(Imsi imsi, const Event::What& what) {
    if (some_events.size() < max_bulk_events) {
      some_events.emplace_back(imsi, what);
    }
  }

  SubscriberStore& store_;
  Transaction& transaction_;
  const BulkEdit& edit_;
};

std::string audit_words(const BulkEdit& edit, const BulkStager& staged) {
  const std::string which = edit.imsis.empty()
                                ? "with the prefix " + edit.imsi_prefix
                                : "of a list that starts with " + edit.imsis.front().text();
  const std::string count = counted(staged.outcome.changed, "subscriber");
  return edit.fields ? fmt::format("edited {} {}{}: {}", count, which, by(edit.force),
                                   join(staged.all_changes.change_names(), ", "))
                     : fmt::format("removed {} {}", count, which);
}

}  // namespace

Result<BulkOutcome> SubscriberService::edit_many(const Requester& who, const BulkEdit& edit,
                                                 Progress& progress) {
  const Result<> allowed = check_admin(*who.caller).and_then([&] {
    return edit.fields ? check_can_be_shared(*edit.fields) : Result<>();
  });
  if (!allowed) {
    return fail(allowed.error());
  }
  progress.phase = Progress::Phase::reading;
  const std::unique_ptr<Transaction> transaction = store_.begin();
  const std::string profile = edit.fields ? edit.fields->profile.value_or("") : "";
  if (!profile.empty() && check_profile_name(profile).empty() &&
      !hss_.profiles().get()->find(profile)) {
    return fail(unknown_profile(profile));
  }
  BulkStager stager(store_, *transaction, edit);
  if (const Result<> staged = stager.run(who.caller->id, progress).and_then(edit.check_wanted);
      !staged) {
    return fail(staged.error());
  }
  if (edit.dry_run || stager.outcome.changed == 0) {
    return stager.outcome;
  }
  progress.fraction = 0;
  progress.phase = Progress::Phase::storing;
  const Result<> committed = transaction->commit([&](std::size_t done) {
    progress.fraction = static_cast<double>(done) / static_cast<double>(stager.outcome.changed);
  });
  audit_.write(who, edit.fields ? "subscribers.edit" : "subscribers.remove",
               (committed ? "" : "may have ") + audit_words(edit, stager));
  if (!committed) {
    return fail(Code::unavailable,
                "the store failed during the commit. It will have changed all "
                "of them or none; see which with a dry run");
  }
  for (const auto& [imsi, what] : stager.some_events) {
    timeline_.add(*who.caller, imsi, what);
  }
  return stager.outcome;
}

}  // namespace quintet::auc

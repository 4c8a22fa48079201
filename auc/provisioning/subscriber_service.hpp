// Creates, edits, removes and reads subscribers for an administrator, whichever way the request
// comes in.
//
// Each method checks the caller's rights before it touches the store, and completes on the
// requester's executor. A change gets its audit line and its timeline event as soon as it is
// durable, also if the caller has gone by then.
#pragma once

#include <atomic>

#include "auc/history/audit.hpp"
#include "auc/history/timeline.hpp"
#include "auc/hss/hss_service.hpp"
#include "auc/subscriber/editing.hpp"
#include "auc/subscriber/index.hpp"
#include "auc/subscriber/page.hpp"

namespace quintet::auc {

class Snapshot;
class SubscriberStore;
class Transaction;

struct ImportSummary {
  std::string_view format;
  std::size_t created = 0;
  std::size_t updated = 0;
  std::size_t rekeyed = 0;
  Force force = Force::no;
  std::span<const Imsi> some_changed;  ///< Each of these gets an event on the timeline.
  bool is_in_doubt = false;
};

/// What a change has done that its author may not have meant, in sentences.
using Warnings = std::vector<std::string>;

struct Saved : Updated {
  Warnings warnings;
};

/// A change is refused if this fails for the subscriber as it is then, which is null if there is
/// none. It may be empty.
using Precondition = std::function<Result<>(const Subscriber* current)>;

struct EditOptions {
  Force force = Force::no;
  Precondition precondition;
};

/// Lets other threads watch an import or a bulk edit.
struct Progress {
  enum class Phase { idle, reading, storing };

  std::atomic<Phase> phase = Phase::idle;
  std::atomic<double> fraction = 0;  ///< How much of the phase is done, from 0 to 1.
};

template <>
inline constexpr auto names<Progress::Phase> = name_list("idle", "reading", "storing");

struct BulkEdit {
  /// The subscribers are those with this prefix, or else those of `imsis`.
  std::string imsi_prefix;
  std::vector<Imsi> imsis;
  /// Without fields, the subscribers are removed.
  std::optional<SubscriberFields> fields;
  Force force = Force::no;
  bool dry_run = false;
  /// Says why the work should end early, if it should. It has no effect once the commit has begun.
  std::function<Result<>()> check_wanted = [] { return Result<>(); };
};

struct BulkOutcome {
  std::size_t matched = 0;
  std::size_t changed = 0;  ///< It leaves out those that had the given values already.
};

/// Thread-safe.
class SubscriberService {
 public:
  SubscriberService(SubscriberStore& store, HssService& hss, Timeline& timeline, AuditLog& audit)
      : store_(store), hss_(hss), timeline_(timeline), audit_(audit) {}

  // A viewer may call the first four, for the subscribers within its IMSI prefixes.

  /// The subscriber comes without its keys.
  void find(const Requester& who, Imsi imsi, Done<Subscriber> done);
  /// Whoever lists the keys must report what it does with them to `record_export`.
  void list(const Requester& who, PageQuery query, Done<Page> done);
  /// Gives the events of one IMSI, newest first.
  Result<std::vector<Event>> events_of(const Requester& who, Imsi imsi, std::size_t limit) const;
  Result<Timeline::Excerpt> events(const Requester& who, Timeline::Query query) const;

  /// Gives the refusals of the IMSIs that were asked for and still do not exist, newest first.
  void list_unknown(const Requester& who, std::size_t limit, Done<std::vector<Event>> done);

  /// Creates all of them or none.
  void create(const Requester& who, std::vector<Subscriber> subscribers, Force force,
              Done<Warnings> done);
  /// Creates the subscriber, or replaces all of it but its counter.
  void put(const Requester& who, Imsi imsi, SubscriberFields fields, EditOptions options,
           Done<Saved> done);
  /// Changes only the given fields.
  void patch(const Requester& who, Imsi imsi, SubscriberFields fields, EditOptions options,
             Done<Saved> done);
  void remove(const Requester& who, Imsi imsi, Precondition precondition, Done<> done);

  /// Ends the subscriber's registrations, so that its phone attaches again.
  void detach(const Requester& who, Imsi imsi, Done<> done);

  /// Changes or removes all the chosen subscribers, or none. It blocks, and is in bulk_edit.cpp.
  Result<BulkOutcome> edit_many(const Requester& who, const BulkEdit& edit, Progress& progress);

  // The readers and writers of files live in the layer above, and use these.

  /// It blocks until no other import is in progress.
  Result<std::unique_ptr<Transaction>> begin_import(const Requester& who);
  void record_import(const Requester& who, const ImportSummary& summary);
  /// `count` of the subscribers of `page` went into a file.
  void record_export(const Requester& who, const Page& page, std::size_t count, bool with_keys);
  void take_snapshot(const Requester& who, Done<std::shared_ptr<Snapshot>> done);

 private:
  using Edit = std::function<Result<Subscriber>(const Subscriber* current)>;

  void update(const Requester& who, Imsi imsi, Edit edit, EditOptions options, Done<Saved> done);
  void warn_of_sharers(const Requester& who, std::vector<ExclusiveValue> values,
                       std::function<void(Warnings)> done);
  void drop_known(const Requester& who, std::vector<Event> attempts, std::size_t checked,
                  std::size_t limit, Done<std::vector<Event>> done);

  SubscriberStore& store_;
  HssService& hss_;
  Timeline& timeline_;
  AuditLog& audit_;
};

}  // namespace quintet::auc

#include "storage/sim_files/import.hpp"

#include <unordered_map>
#include <utility>

#include <boost/unordered/unordered_flat_map.hpp>
#include <fmt/format.h>

#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "auc/store/transaction.hpp"
#include "auc/subscriber/ims_identity.hpp"
#include "storage/sim_files/formats/formats.hpp"
#include "storage/sim_files/imported_profiles.hpp"
#include "storage/sim_files/inheritance.hpp"
#include "storage/sim_files/shared_values.hpp"
#include "storage/sim_files/validator.hpp"

namespace quintet::sims {
namespace {

using auc::Code;
using auc::Imsi;
using auc::Subscriber;

constexpr std::size_t batch_size = 4096;

template <class T>
T or_refuse(auc::Result<T> result) {
  if (!result) {
    throw Refusal(result.error());
  }
  if constexpr (!std::is_void_v<T>) {
    return std::move(*result);
  }
}

// Hashes a card's keys and algorithm, so that two rows can be compared without keeping the keys.
std::size_t fingerprint(const auc::Credentials& card) {
  const auto hash = [](ByteView bytes) {
    return std::hash<std::string_view>()(auc::text_of(bytes));
  };
  std::size_t seed = hash(card.k.expose());
  boost::hash_combine(seed, hash(card.opc.expose()));
  boost::hash_combine(seed, card.algorithm);
  boost::hash_combine(seed, card.keccak_iterations);
  if (card.constants) {
    boost::hash_combine(seed, card.constants->r);
    boost::hash_combine(seed, card.constants->c);
  }
  return seed;
}

// Applies a row to the stored subscriber, or creates a subscriber if `stored` is null. Fields that
// the row leaves out keep their stored values.
auc::Result<Subscriber> merge(const Entry& entry, const Subscriber* stored, auc::Force force) {
  if (!stored) {
    return make_subscriber(entry.imsi, entry.fields);
  }
  const auc::Credentials& card = stored->credentials;
  auc::SubscriberFields fields = entry.fields;
  if (fields.k && fields.k != card.k) {
    // A different K means a different card, so the algorithm is not inherited. If the old card used
    // XOR, a vector would reveal the new card's K.
    fields.algorithm = fields.algorithm.value_or(auc::Algorithm::milenage);
    fields.constants = fields.constants.value_or(milenage::Constants());
    if (fields.algorithm != card.algorithm) {
      fields.res_bytes = fields.res_bytes.value_or(auc::Credentials().res_bytes);
    }
  } else if (fields.k && !fields.op && !fields.opc && !card.opc.empty()) {
    fields.opc = card.opc;
  }
  // A file's SQN is usually that of the day on which it was made, so a lower one is no error.
  return patch_subscriber(*stored, fields, auc::Force::yes).map([&](Subscriber merged) {
    if (is_same_card(merged, *stored)) {
      merged.sqn = counter_after_change(merged.sqn, stored->sqn, force);
    }
    return merged;
  });
}

// Runs one import. Rows are validated one by one, and then compared with the store and staged in
// the transaction in batches.
class Import final : public Sink {
 public:
  Import(auc::Services& services, const auc::Requester& who, const Options& options,
         Progress& shared)
      : who_(who),
        options_(options),
        shared_(shared),
        transaction_(or_refuse(services.subscribers.begin_import(who))),
        profiles_(services, *or_refuse(services.profiles.list(who))) {}

  Report run(std::string& file) {
    Reader* const reader = prepare(file, options_, *this);
    read_ = [&](Sink& sink) { reader(file, options_, sink); };
    validator_.emplace(options_, *this, [this] { return detect_sqn_radix(); });
    read_(*this);
    process_batch();
    check_named_columns();
    if (!options_.profile.empty() && !profiles_.all().find(options_.profile)) {
      throw Refusal(auc::unknown_profile(options_.profile));
    }
    if (!faults_.empty()) {
      refuse_with_faults();
    }
    if (rows_ == 0 && skipped > 0) {
      refuse("the file has no subscriber that Quintet can serve: {}", notes.back());
    }
    validator_->finish();
    note_rekeyed();
    shared_values_.report(*this, [&](Imsi imsi) { return seen_.contains(imsi); });
    report_.reading = static_cast<const ReadSummary&>(*this);
    report_.sqn = validator_->sqn_radix();
    std::string().swap(file);
    seen_ = {};
    if (!options_.dry_run) {
      stop_if_unwanted(options_);
      commit();
    }
    return report_;
  }

 private:
  enum class Effect : std::uint8_t { created, updated, unchanged };

  // What the rows so far do to one subscriber.
  struct Seen {
    std::size_t fingerprint;
    auc::Sqn sqn : 48;
    Effect effect : 8;
    bool is_forced : 1;
    std::uint32_t line;
    std::uint32_t order;  // The position among all staged subscribers, or `not_staged`.
  };

  void check_named_columns() const {
    for (const auto& [field, name] : options_.columns) {
      if (columns[field].empty()) {
        refuse("--column {}={} names no column of the file; those that are not used are: {}",
               name_of(field), auc::quote(name), auc::join(ignored, ", "));
      }
    }
  }

  Radix detect_sqn_radix() const {
    bool is_hex = false;
    Preview([&](const Row& row) {
      is_hex = !row.sqn_radix && is_plainly_hex(row[Field::sqn].text);
      return !is_hex;
    }).run(read_);
    return is_hex ? Radix::hex : Radix::decimal;
  }

  // Counting rows is much faster than validating them. So if the progress so far suggests that the
  // file has even half of `max_rows`, all its rows are counted once, and a file that is too large
  // is refused early.
  bool has_too_many_rows() {
    const bool may_exceed_limit = static_cast<double>(rows_) > progress * max_rows / 2;
    if (rows_ % batch_size != 0 || !may_exceed_limit || std::exchange(is_counted_, true)) {
      return rows_ > max_rows;
    }
    std::size_t rows = 0;
    Preview([&](const Row& /*row*/) {
      return ++rows <= max_rows && options_.check_wanted();
    }).run(read_);
    return rows > max_rows;
  }

  void add(const Row& row) override {
    stop_if_unwanted(options_);
    ++rows_;
    if (has_too_many_rows()) {
      throw Refusal(
          {Code::too_large, fmt::format("the file has more than {} rows; split it", max_rows)});
    }
    if (std::optional<Entry> entry = validator_->check(row)) {
      entries_.push_back(std::move(*entry));
    }
    if (entries_.size() == batch_size) {
      process_batch();
      shared_.fraction = progress;
    }
  }

  void add_profile(const std::string& name, const auc::NamedProfile& profile) override {
    profiles_.add(name, profile, options_, *this);
  }

  void reject(Fault fault) override {
    faults_.push_back(std::move(fault));
    if (faults_.size() > max_faults) {
      process_batch();  // The pending batch may have faults on earlier lines.
      refuse_with_faults();
    }
  }

  void stop(Fault fault) override {
    faults_ = {std::move(fault)};
    refuse_with_faults();
  }

  void process_batch() {
    std::vector<Imsi> imsis;
    std::ranges::transform(entries_, std::back_inserter(imsis), &Entry::imsi);
    const std::vector<Subscriber> stored = or_refuse(transaction_->find(imsis));
    auto next = stored.begin();
    for (const Entry& entry : entries_) {
      const bool exists = next != stored.end() && next->imsi == entry.imsi;
      process_entry(entry, exists ? &*next++ : nullptr);
    }
    entries_.clear();
    or_refuse(shared_values_.check(*transaction_));
    if (faults_.size() > max_faults) {
      refuse_with_faults();
    }
    staged_ += batch_.size();
    if (faults_.empty() && !options_.dry_run) {
      or_refuse(transaction_->stage(std::move(batch_)));
    }
    batch_.clear();
  }

  void process_entry(const Entry& entry, const Subscriber* stored) {
    if (stored != nullptr && !options_.update) {
      return fault(entry, Field::imsi,
                   fmt::format("imsi {} exists already; --update changes it, and keeps its counter",
                               entry.imsi.text()),
                   Code::conflict);
    }
    // A row without an SQN leaves a stored counter alone, and that may have risen since it was
    // read.
    const bool is_forced =
        options_.force == auc::Force::yes && (entry.fields.sqn || stored == nullptr);
    auc::Result<Subscriber> subscriber =
        merge(entry, stored, is_forced ? auc::Force::yes : auc::Force::no)
            .and_then([&](Subscriber merged) {
              return with_first_apn(entry, std::move(merged), profiles_.all());
            });
    if (!subscriber) {
      return report_invalid(entry, subscriber.error());
    }
    if (const std::string& name = subscriber->profile.service.profile;
        !name.empty() && !profiles_.all().find(name)) {
      if (name == options_.profile) {
        throw Refusal(auc::unknown_profile(name));
      }
      return report_invalid(entry, auc::unknown_profile(name));
    }
    if (format != Format::csv && format != Format::json && format != Format::xlsx) {
      inherit_what_is_equal(entry, *subscriber, profiles_.all());
    }
    if (!reserve_impi(entry, *subscriber)) {
      return;
    }
    const std::size_t keys = fingerprint(subscriber->credentials);
    const auto [place, is_first] = seen_.try_emplace(
        entry.imsi, Seen{keys, 0, Effect::unchanged, false,
                         static_cast<std::uint32_t>(entry.place.line), not_staged});
    Seen& seen = place->second;
    if (is_first) {
      count_if_rekeyed(entry, *subscriber, stored);
    } else if (accept_repetition(entry, seen, keys)) {
      --count_of(seen.effect);
    } else {
      return;
    }
    // Of two rows with the same IMSI the later one counts, but with the higher SQN.
    seen.sqn = subscriber->sqn = std::max<auc::Sqn>(subscriber->sqn, seen.sqn);
    seen.is_forced = seen.is_forced || is_forced;
    seen.effect = Effect::created;
    if (stored != nullptr) {
      seen.effect = *subscriber == *stored ? Effect::unchanged : Effect::updated;
    }
    ++count_of(seen.effect);
    shared_values_.add(*subscriber, stored);
    stage(std::move(*subscriber), seen);
  }

  std::size_t& count_of(Effect effect) {
    return *std::array{&report_.created, &report_.updated, &report_.unchanged}.at(
        static_cast<std::size_t>(effect));
  }

  void stage(Subscriber subscriber, Seen& seen) {
    if (seen.order == not_staged && seen.effect == Effect::unchanged) {
      return;
    }
    if (seen.order == not_staged && report_.some_changed.size() < 1000) {
      report_.some_changed.push_back(subscriber.imsi);
    }
    if (seen.order == not_staged || seen.order < staged_) {
      seen.order = static_cast<std::uint32_t>(staged_ + batch_.size());
      batch_.emplace_back();
    }
    batch_[seen.order - staged_] = {std::move(subscriber),
                                    seen.is_forced ? auc::Force::yes : auc::Force::no};
  }

  bool accept_repetition(const Entry& entry, const Seen& earlier, std::size_t keys) {
    if (earlier.fingerprint != keys) {
      fault(entry, Field::imsi,
            fmt::format(
                "imsi {} comes twice with different keys, first on line {}; delete the wrong row",
                entry.imsi.text(), earlier.line));
      return false;
    }
    if (++report_.repeated == 1) {
      note(fmt::format(
          "where an IMSI comes twice, as {} does, the later row counts, with the higher SQN",
          entry.imsi.text()));
    }
    return true;
  }

  void count_if_rekeyed(const Entry& entry, const Subscriber& subscriber,
                        const Subscriber* stored) {
    constexpr std::size_t max_named = 20;
    if (stored != nullptr &&
        (!is_same_card(subscriber, *stored) ||
         subscriber.credentials.opc != stored->credentials.opc) &&
        ++report_.rekeyed <= max_named) {
      some_rekeyed_.push_back(fmt::format("{} ({})", entry.imsi.text(), entry.place.text()));
    }
  }

  void note_rekeyed() {
    if (const std::size_t more = report_.rekeyed - some_rekeyed_.size(); report_.rekeyed > 0) {
      note(fmt::format(
          "the K or OPc of {} changes, and a card with the old keys cannot log in then: {}{}",
          auc::counted(report_.rekeyed, "subscriber"), auc::join(some_rekeyed_, ", "),
          more > 0 ? fmt::format(" and {} more", more) : ""));
    }
  }

  bool reserve_impi(const Entry& entry, const Subscriber& subscriber) {
    const std::string& impi = subscriber.profile.impi;
    if (impi.empty()) {
      return true;
    }
    Imsi holder = or_refuse(transaction_->find_impi(impi)).value_or(entry.imsi);
    if (holder == entry.imsi && auc::imsi_in_username(impi) != entry.imsi) {
      holder = impis_.try_emplace(auc::normal_impi(impi), entry.imsi).first->second;
    }
    if (holder != entry.imsi) {
      fault(entry, Field::impi,
            fmt::format("impi is already that of {}; each needs its own", holder.text()),
            Code::conflict);
    }
    return holder == entry.imsi;
  }

  void report_invalid(const Entry& entry, const auc::Error& error) {
    // An error in a nested field such as apns[1].qci belongs to the column apns.
    const std::optional<Field> field =
        auc::from_name<Field>(error.field.substr(0, error.field.find_first_of("[.")));
    std::string detail = error.detail;
    if (field == Field::opc && !entry.fields.opc && !entry.fields.op) {
      detail = "opc is missing; add it or op to the file, or give the operator's key in --op";
      detail +=
          format == Format::fhoss ? ". That is 32 zeros if FHoSS was left with its default" : "";
    } else if (field == Field::k && columns[Field::k].empty() && !entry.fields.k) {
      detail = fmt::format(
          "k is missing, and {} is not a subscriber yet; import the file that has the keys first, "
          "and then this one with --update",
          entry.imsi.text());
    }
    fault(entry, field, std::move(detail));
  }

  void fault(const Entry& entry, std::optional<Field> field, std::string detail,
             Code code = Code::invalid_request) {
    faults_.push_back({entry.place, field ? columns[*field] : "", std::move(detail), code});
  }

  [[noreturn]] void refuse_with_faults() {
    constexpr std::size_t in_detail = 3;
    std::ranges::stable_sort(faults_, {}, [](const Fault& fault) {
      return std::pair(fault.place.line, fault.place.item);
    });
    std::string detail = fmt::format("nothing was imported; faults: {}{}",
                                     faults_.size() > max_faults ? "more than " : "",
                                     std::min(faults_.size(), max_faults));
    faults_.resize(std::min(faults_.size(), max_faults));
    for (std::size_t i = 0; i < std::min(faults_.size(), in_detail); ++i) {
      detail += ". " + faults_[i].text();
    }
    const bool is_conflict =
        std::ranges::count(faults_, Code::conflict, &Fault::code) == std::ssize(faults_);
    throw Refusal({is_conflict ? Code::conflict : Code::invalid_request, detail},
                  std::move(faults_));
  }

  void commit() {
    transaction_->stage_profiles(profiles_.changed());
    shared_.fraction = 0;
    shared_.phase = Progress::Phase::storing;
    report_.is_in_doubt = !transaction_->commit([&](std::size_t done) {
      shared_.fraction = static_cast<double>(done) / static_cast<double>(staged_);
    });
    if (!report_.is_in_doubt) {
      profiles_.record_changes(who_);
    }
  }

  static constexpr std::uint32_t not_staged = UINT32_MAX;

  const auc::Requester& who_;
  const Options& options_;
  Progress& shared_;
  const std::unique_ptr<auc::Transaction> transaction_;
  ImportedProfiles profiles_;
  std::function<void(Sink&)> read_;
  std::optional<Validator> validator_;

  std::vector<Entry> entries_;
  std::vector<auc::StagedSubscriber> batch_;
  std::size_t rows_ = 0;
  bool is_counted_ = false;
  std::size_t staged_ = 0;
  boost::unordered_flat_map<Imsi, Seen, std::hash<Imsi>> seen_;
  std::unordered_map<std::string, Imsi> impis_;
  SharedValues shared_values_;
  std::vector<std::string> some_rekeyed_;
  std::vector<Fault> faults_;
  Report report_;
};

}  // namespace

Outcome import_file(auc::Services& services, const auc::Requester& who, std::string file,
                    const Options& options, Progress& progress) {
  progress.fraction = 0;
  progress.phase = Progress::Phase::reading;
  try {
    stop_if_unwanted(options);
    Report report = Import(services, who, options, progress).run(file);
    if (!options.dry_run) {
      services.subscribers.record_import(
          who, {name_of(report.reading.format), report.created, report.updated, report.rekeyed,
                options.force, report.some_changed, report.is_in_doubt});
    }
    if (report.is_in_doubt) {
      throw Refusal({Code::unavailable,
                     "the store failed during the commit. It will have the whole file or none of "
                     "it; see which with --update --dry-run"});
    }
    return report;
  } catch (Refusal& refusal) {
    return tl::unexpected(std::move(refusal));
  }
}

}  // namespace quintet::sims

#include <boost/json/value_from.hpp>

#include "api/rest/problem.hpp"
#include "api/rest/routes.hpp"
#include "storage/backup.hpp"
#include "storage/sims/export.hpp"

namespace quintet::rest {
namespace {

namespace json = boost::json;
using auc::Result;

json::object to_json(const sims::Report& report, bool dry_run) {
  const sims::Reading& reading = report.reading;
  json::object used;
  for (std::size_t i = 0; i < reading.columns.values.size(); ++i) {
    if (const std::string& column = reading.columns.values[i]; !column.empty()) {
      used[auc::names<sims::Field>[i]] = column;
    }
  }
  return {{"format", name_of(reading.format)},
          {"dry_run", dry_run},
          {"created", report.created},
          {"updated", report.updated},
          {"unchanged", report.unchanged},
          {"repeated", report.repeated},
          {"skipped", reading.skipped},
          {"columns", {{"used", used}, {"ignored", json::value_from(reading.ignored)}}},
          {"sqn", report.sqn ? name_of(*report.sqn) : "none"},
          {"notes", json::value_from(reading.notes)}};
}

json::object to_json(const std::vector<sims::Fault>& faults) {
  const auto or_null = [](const auto& value, bool is_set) {
    return is_set ? json::value(value) : json::value();
  };
  json::array items;
  for (const sims::Fault& fault : faults) {
    items.push_back({{"line", or_null(fault.place.line, fault.place.line != 0)},
                     {"item", or_null(fault.place.item, fault.place.item != 0)},
                     {"column", or_null(fault.column, !fault.column.empty())},
                     {"detail", fault.detail}});
  }
  return {{"faults", std::move(items)}};
}

void reply_with_outcome(Call& call, const sims::Outcome& outcome, bool dry_run) {
  if (!outcome) {
    write_problem(call.exchange.response(), outcome.error().error, to_json(outcome.error().faults));
    return call.reply(call.exchange.response().status);
  }
  if (!dry_run) {
    for (const auc::Imsi imsi : outcome->some_changed) {
      call.record({imsi, auc::Event::Kind::imported});
    }
    call.audit("import",
               fmt::format("imported a file ({}): {} created, {} updated",
                           name_of(outcome->reading.format), outcome->created, outcome->updated));
  }
  call.reply_json(200, to_json(*outcome, dry_run));
}

void reply_with_part(Call& call, sims::Format format, const auc::PageQuery& query,
                     const auc::Page& page) {
  const sims::Part part = export_page(format, query, page);
  if (part.exported > 0) {
    call.audit(
        query.with_keys ? "export.keys" : "export",
        fmt::format("exported {}{}, from {} to {}", query.with_keys ? "the keys of " : "",
                    auc::counted(part.exported, "subscriber"), page.subscribers.front().imsi.text(),
                    page.subscribers.back().imsi.text()));
  }
  call.reply_json(200, {{"part", part.text},
                        {"exported", part.exported},
                        {"left_out", json::value_from(part.left_out)},
                        {"next", page.more ? json::value(page.subscribers.back().imsi.text())
                                           : json::value()}});
}

}  // namespace

Result<std::size_t> admit_import(Call& call) {
  const std::optional<std::string_view> length = call.exchange.request().header("Content-Length");
  const std::uint64_t bytes = auc::parse_number(length.value_or("")).value_or(sims::max_file_bytes);
  if (bytes > sims::max_file_bytes) {
    return fail(auc::Code::too_large, "the file is over the limit of {} MiB; split it",
                sims::max_file_bytes >> 20);
  }
  return call.services.imports.reserve(bytes).map([&](auc::Room::Share room) {
    call.room = std::move(room);
    return sims::max_file_bytes;
  });
}

Result<> import_subscribers(Call& call) {
  return read_import_options(call.query).map([&](const sims::Options& options) {
    call.query.clear();  // it may hold keys
    const auto done =
        call.then<sims::Outcome>([&call, dry_run = options.dry_run](const sims::Outcome& outcome) {
          reply_with_outcome(call, outcome, dry_run);
        });
    call.services.imports.submit(std::move(call.body()), options, done);
  });
}

Result<> get_import_progress(Call& call) {
  const sims::Progress& progress = call.services.imports.progress();
  call.reply_json(200, {{"phase", auc::name_of(progress.phase.load())},
                        {"percent", static_cast<int>(100 * progress.fraction)}});
  return {};
}

Result<> export_subscribers(Call& call) {
  QueryReader in(call.query);
  const sims::Format format = in.choice<sims::Format>("format").value_or(sims::Format::csv);
  auc::PageQuery query = read_page_query(in, 1000);
  query.with_keys = in.flag("with_keys");
  return in.result(query)
      .and_then([&](const auc::PageQuery&) { return check_exportable(format, query.with_keys); })
      .map([&] {
        call.services.store.list(
            query, call.then<auc::Page>([&call, format, query](const auc::Page& page) {
              reply_with_part(call, format, query, page);
            }));
      });
}

Result<> back_up(Call& call) {
  // Each keeps old data on the disk for as long as its reader takes.
  static auc::Room at_once(4);
  const auc::Room::Share turn = at_once.take(1);
  if (!turn) {
    return fail(auc::Code::unavailable, "{} backups are in progress; wait for one to end",
                at_once.size());
  }
  using Snapshot = std::shared_ptr<auc::Snapshot>;
  call.services.store.snapshot(call.then<Snapshot>([&call, turn](const Snapshot& snapshot) {
    call.audit("backup",
               "took a backup of " + auc::counted(snapshot->subscriber_count(), "subscriber"));
    call.exchange.response().parts = [turn, writer = std::make_shared<storage::BackupWriter>(
                                                snapshot, call.services.master_key)](auto done) {
      writer->next(std::move(done));
    };
    call.reply(200, "application/octet-stream");
  }));
  return {};
}

}  // namespace quintet::rest

#include <boost/json/value_from.hpp>

#include "api/rest/codec/problem.hpp"
#include "api/rest/routes/routes.hpp"
#include "storage/backup/backup.hpp"
#include "storage/sim_files/export.hpp"

namespace quintet::rest {
namespace {

namespace json = boost::json;
using auc::Result;

json::object report_json(const sims::Report& report, bool dry_run) {
  const sims::ReadSummary& reading = report.reading;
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
          {"rekeyed", report.rekeyed},
          {"unchanged", report.unchanged},
          {"repeated", report.repeated},
          {"skipped", reading.skipped},
          {"columns", {{"used", used}, {"ignored", json::value_from(reading.ignored)}}},
          {"sqn", report.sqn ? name_of(*report.sqn) : "none"},
          {"notes", json::value_from(reading.notes)}};
}

json::object report_json(const std::vector<sims::Fault>& faults) {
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
    write_problem(call.exchange.response(), outcome.error().error,
                  report_json(outcome.error().faults));
    return call.reply(call.exchange.response().status);
  }
  call.reply_json(200, report_json(*outcome, dry_run));
}

void reply_with_part(Call& call, sims::ExportFormat format, const auc::PageQuery& query,
                     const auc::Page& page) {
  const sims::ExportedPart part =
      export_page(format, query, page, *call.services.hss.profiles().get());
  call.services.subscribers.record_export(call.administrator(), page, part.exported,
                                          query.with_keys);
  call.reply_json(200, {{"part", part.text},
                        {"files", json::value_from(part.files)},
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
  return call.context.imports.reserve(bytes).map([&](auc::Budget::Share share) {
    call.body_share = std::move(share);
    return sims::max_file_bytes;
  });
}

Result<> import_subscribers(Call& call) {
  return read_import_options(call.query).map([&](const sims::Options& options) {
    // The query is cleared early, because it may hold keys.
    call.query.clear();
    auto reply = [owned = call.shared_from_this(),
                  dry_run = options.dry_run](const sims::Outcome& outcome) {
      reply_with_outcome(*owned, outcome, dry_run);
    };
    call.context.imports.submit(call.administrator(), std::move(call.body()), options,
                                std::move(reply));
  });
}

Result<> get_import_progress(Call& call) {
  const sims::Progress& progress = call.context.imports.progress();
  call.reply_json(200, {{"phase", auc::name_of(progress.phase.load())},
                        {"percent", static_cast<int>(100 * progress.fraction)}});
  return {};
}

Result<> export_subscribers(Call& call) {
  QueryReader in(call.query);
  const auto format = in.choice<sims::ExportFormat>("format").value_or(sims::ExportFormat::csv);
  auc::PageQuery query = read_page_query(in, 1000);
  query.with_keys = in.flag("with_keys");
  return in.result(query)
      .and_then([&](const auc::PageQuery&) { return check_exportable(format, query.with_keys); })
      .map([&] {
        const auto reply = [format, query](Call& call, const auc::Page& page) {
          reply_with_part(call, format, query, page);
        };
        call.services.subscribers.list(call.requester(), query, auc::then(call, reply));
      });
}

Result<> back_up(Call& call) {
  if (!call.context.can_back_up) {
    return fail(auc::Code::conflict,
                "no key could open this backup; start the server with --master-key-file, or export "
                "its subscribers");
  }
  // Concurrent backups are limited, because the snapshot of each keeps old data on the disk for as
  // long as its download takes.
  static auc::Budget at_once(4);
  const auc::Budget::Share share = at_once.take(1);
  if (!share) {
    return fail(auc::Code::unavailable, "{} backups are in progress; wait for one to end",
                at_once.size());
  }
  const auto reply = [share](Call& call, std::shared_ptr<auc::Snapshot> snapshot) {
    const auto writer =
        std::make_shared<storage::BackupWriter>(std::move(snapshot), call.context.master_key);
    call.exchange.response().parts = [share, writer](auc::Done<std::string> done) {
      writer->next(std::move(done));
    };
    call.reply(200, "application/octet-stream");
  };
  call.services.subscribers.take_snapshot(call.administrator(), auc::then(call, reply));
  return {};
}

}  // namespace quintet::rest

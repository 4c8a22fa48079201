// The routes that change or remove many subscribers at once.
#include <set>

#include <boost/json.hpp>

#include "api/rest/codec/json_body.hpp"
#include "api/rest/codec/subscriber_json.hpp"
#include "api/rest/routes/routes.hpp"

namespace quintet::rest {
namespace {

auc::Result<auc::BulkEdit> read_bulk_edit(const Query& query) {
  QueryReader in(query);
  auc::BulkEdit edit{
      .imsi_prefix = read_imsi_prefix(in), .force = read_force(in), .dry_run = in.flag("dry_run")};
  if (const std::optional<std::string> list = in.text("imsis")) {
    std::set<auc::Imsi> imsis;
    for (const std::string& item : auc::split(*list, ',')) {
      imsis.insert(auc::Imsi::parse_or_none(item));
    }
    if (imsis.contains(auc::Imsi()) || in.has("imsi_prefix")) {
      in.reject("imsis", "must be IMSIs with commas between, and cannot go with imsi_prefix");
    }
    edit.imsis = std::vector(imsis.begin(), imsis.end());
  } else if (edit.imsi_prefix.empty()) {
    in.reject("imsi_prefix",
              "must have at least one digit, so that a slip cannot hit every subscriber");
  }
  return in.result(std::move(edit));
}

void submit_bulk_edit(Call& call, auc::BulkEdit edit) {
  const auto reply = [verb = edit.fields ? "changed" : "removed", dry_run = edit.dry_run](
                         Call& call, const auc::BulkOutcome& outcome) {
    boost::json::object answer;
    answer[verb] = outcome.changed;
    if (outcome.matched != outcome.changed) {
      answer["unchanged"] = outcome.matched - outcome.changed;
    }
    if (dry_run) {
      answer["dry_run"] = true;
    }
    call.reply_json(200, answer);
  };
  call.context.imports.submit(call.administrator(), std::move(edit), auc::then(call, reply));
}

}  // namespace

auc::Result<> patch_subscribers(Call& call) {
  return read_bulk_edit(call.query).and_then([&](auc::BulkEdit edit) {
    return parse_json(call.body())
        .and_then([](Json json) {
          ObjectReader fields(json, subscriber_fields);
          for (const std::string_view name : {"imsi", "registrations"}) {
            if (fields.has(name)) {
              fields.reject(name, "is one subscriber's; send only the fields to change");
            }
          }
          return read_subscriber(fields);
        })
        .map([&](auc::SubscriberFields fields) {
          edit.fields = std::move(fields);
          submit_bulk_edit(call, std::move(edit));
        });
  });
}

auc::Result<> delete_subscribers(Call& call) {
  return read_bulk_edit(call.query).map([&](auc::BulkEdit edit) {
    submit_bulk_edit(call, std::move(edit));
  });
}

}  // namespace quintet::rest

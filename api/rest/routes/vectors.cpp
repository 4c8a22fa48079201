#include <boost/json/value.hpp>

#include "api/rest/codec/bulk_request.hpp"
#include "api/rest/codec/packed.hpp"
#include "api/rest/codec/vector_json.hpp"
#include "api/rest/codec/vector_request.hpp"
#include "api/rest/routes/routes.hpp"

namespace quintet::rest {
namespace {

using auc::Result;
using auc::VectorRequest;

constexpr std::size_t max_vectors = 100'000;

// How the answer to a request for many subscribers is written.
struct BulkFormat {
  std::string_view content_type;
  std::string_view opening;
  std::string_view closing;
  void (*append)(std::string& out, const auc::VectorBatch& batch, auc::Slice slice);
};

constexpr BulkFormat as_json{json_type, R"({"results":[)", "]}\n", append_results};
constexpr BulkFormat as_packed{"application/octet-stream", "", "", append_packed};

void reply_with_vectors(Call& call, const auc::Issued& issued) {
  std::string& out = call.exchange.response().body;
  append_vectors(out, issued.batch->imsi(issued.place), issued.batch->pattern(issued.place).type,
                 issued.vectors);
  out += '\n';
  call.reply(200, json_type);
}

void reply_with_resync(Call& call, const auc::Issued& issued) {
  const auc::SqnReservation& reservation = issued.batch->aside(issued.place);
  call.reply_json(200, {{"sqn_ms", reservation.resync->sqn_ms},
                        {"sqn", reservation.base},
                        {"action", name_of(reservation.resync->action)}});
}

void reply_with_results(Call& call, const BulkFormat& format) {
  const auc::VectorBatch& batch = call.batch;
  std::size_t limited = 0;
  std::size_t refused = 0;
  for (std::size_t i = 0; !batch.are_all_usual() && i < batch.size(); ++i) {
    if (const auc::Error* const error = batch.error(i)) {
      if (error->code == auc::Code::unavailable && error->cause != auc::Cause::rule) {
        // A fault of the server fails the whole request, so that a load balancer sees it.
        return call.fail(*error);
      }
      limited += error->code == auc::Code::rate_limited ? 1 : 0;
      ++refused;
    }
  }
  call.services.failures.add(auc::Interface::rest, refused);
  if (limited > 0) {
    call.slow_down(limited);
  }
  call.exchange.response().body += format.closing;
  call.reply(200, format.content_type);
}

void issue_all(Call& call, const BulkFormat& format, std::size_t answer_bytes) {
  std::string& out = call.exchange.response().body;
  out.reserve(answer_bytes);
  out = format.opening;
  call.services.vectors.issue_in_slices(
      *call.caller, call.batch, call.exchange.executor(),
      [&](auc::Slice slice) { format.append(out, call.batch, slice); },
      [owned = call.shared_from_this(), &format] { reply_with_results(*owned, format); });
}

// Reading a large request and reserving its SQNs each take many time slices.
void issue_all_after_others(Call& call, const BulkFormat& format, std::size_t answer_bytes) {
  auc::Executor& executor = call.exchange.executor();
  if (call.batch.size() <= auc::VectorService::max_quick_vectors) {
    return issue_all(call, format, answer_bytes);
  }
  executor.post_low_priority([owned = call.shared_from_this(), &format, answer_bytes] {
    issue_all(*owned, format, answer_bytes);
  });
}

// Serves the items in the call's batch. One that has been refused counts as one vector.
Result<> issue_many(Call& call, const BulkFormat& format) {
  std::size_t total = 0;
  for (std::size_t i = 0; i < call.batch.size(); ++i) {
    total += call.batch.pattern(i).count;
  }
  if (total > max_vectors) {
    return fail(auc::Code::too_large,
                "requests asks for {} vectors, over the limit of {}; split it", total, max_vectors);
  }
  // A packed answer is smaller, but an item that is refused takes about this much meanwhile.
  const std::size_t answer_bytes = results_json_size(call.batch.size(), total);
  return call.caller->limiter.check_capacity(auc::Limit::client, total)
      .and_then(
          [&] { return call.reserve_buffer(call.exchange.response().body_share, answer_bytes); })
      .map([&] {
        const auto issue = [&format, answer_bytes](Call& passed) {
          issue_all_after_others(passed, format, answer_bytes);
        };
        call.services.vectors.apply_rules(call.requester("bulk"), call.batch,
                                          auc::then(call, issue));
      });
}

// Serves the routes under /v1/subscribers/{imsi}. `read` builds the request from the body, and
// `reply` writes the response.
Result<> issue_one(Call& call, ObjectReader::Names known, auto read, auto reply) {
  return call.imsi_in_path()
      .and_then([&](auc::Imsi imsi) {
        return parse_json(call.body())
            .and_then([&](Json json) {
              ObjectReader fields(json, known);
              return read(fields, imsi);
            })
            .map_error([&](auc::Error error) {
              call.services.timeline.add_refusal(*call.caller, imsi, error);
              return error;
            });
      })
      .map([&](VectorRequest request) {
        const auc::Requester who = call.requester(request.count > 0 ? "vectors" : "resync");
        call.batcher.add_for_http(who, std::move(request), call.exchange.has_more_input(),
                                  auc::then(call, reply));
      });
}

}  // namespace

Result<> make_vectors(Call& call) {
  const auto read = [](ObjectReader& fields, auc::Imsi imsi) {
    fields.confirm_imsi(imsi);
    return read_request(fields, imsi);
  };
  return issue_one(call, request_fields, read, reply_with_vectors);
}

Result<> resynchronise(Call& call) {
  const auto read = [](ObjectReader& fields, auc::Imsi imsi) {
    return fields.result(
        VectorRequest{.imsi = imsi, .count = 0, .resync = read_sync_failure(fields)});
  };
  return issue_one(call, resync_fields, read, reply_with_resync);
}

Result<> make_bulk_vectors(Call& call) {
  return read_bulk_request(call.body(), call.batch).and_then([&] {
    return issue_many(call, as_json);
  });
}

Result<> make_packed_vectors(Call& call) {
  return read_packed_request(call.query, call.body(), call.batch).and_then([&] {
    return issue_many(call, as_packed);
  });
}

}  // namespace quintet::rest

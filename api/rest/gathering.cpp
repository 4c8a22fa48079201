#include "api/rest/gathering.hpp"

namespace quintet::rest {
namespace {

// So that small requests never add up to a batch that must wait its turn.
constexpr std::size_t max_vectors = auc::VectorService::max_quick_vectors;

// The first call lends its batch to the rest.
struct Gathering {
  Call* first;
  Answer answer;
  std::size_t vectors;
  std::vector<Call*> rest;
};

void issue(const std::shared_ptr<Gathering>& gathering) {
  Call& first = *gathering->first;
  first.services.vectors.issue(*first.caller, first.batch, first.exchange.executor(), [gathering] {
    const auto& [first, answer, vectors, rest] = *gathering;
    for (std::size_t i = 0; i < rest.size(); ++i) {
      answer(*rest[i], first->batch, 1 + i);
    }
    answer(*first, first->batch, 0);  // last, for it clears the batch
  });
}

}  // namespace

void gather(Call& call, auc::VectorRequest request, Answer answer) {
  // A resync would make the others wait for its commit, and a pipeline's answers share a write.
  if (request.resync || call.exchange.has_more_input()) {
    call.batch.add(std::move(request));
    return call.services.vectors.issue(*call.caller, call.batch, call.exchange.executor(),
                                       [&call, answer] { answer(call, call.batch, 0); });
  }

  thread_local std::vector<std::shared_ptr<Gathering>> open;
  const auto found = std::ranges::find_if(open, [&](const auto& each) {
    return each->first->caller == call.caller && each->answer == answer &&
           each->vectors + request.count <= max_vectors;
  });
  if (found != open.end()) {
    Gathering& gathering = **found;
    gathering.vectors += request.count;
    gathering.rest.push_back(&call);
    return gathering.first->batch.add(std::move(request));
  }

  const auto gathering = std::make_shared<Gathering>(Gathering{&call, answer, request.count});
  call.batch.add(std::move(request));
  open.push_back(gathering);
  call.exchange.executor().post([gathering] {
    std::erase(open, gathering);
    issue(gathering);
  });
}

}  // namespace quintet::rest

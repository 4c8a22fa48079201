#include "api/peers/vector_queue.hpp"

namespace quintet::peers {

void VectorQueue::add(const std::shared_ptr<auc::Caller>& caller, auc::VectorRequest request,
                      Take take) {
  push(caller, std::move(request), {std::move(take)});
}

void VectorQueue::add_for_either(const std::shared_ptr<auc::Caller>& caller,
                                 auc::VectorRequest request, Take take) {
  const std::vector<auc::VectorType>& types = caller->client.types;
  const bool gets_quintets = types.empty() || std::ranges::count(types, auc::VectorType::umts) > 0;
  request.type = gets_quintets ? auc::VectorType::umts : auc::VectorType::gsm;
  push(caller, std::move(request), {std::move(take), gets_quintets});
}

void VectorQueue::push(const std::shared_ptr<auc::Caller>& caller, auc::VectorRequest request,
                       Taker taker) {
  if (waiting_.empty() || waiting_.back().caller != caller) {
    waiting_.push_back({caller});
  }
  request.needs_short_res = true;  // as all these protocols do
  waiting_.back().batch.add(std::move(request));
  waiting_.back().takers.push_back(std::move(taker));
  ++size_;
}

void VectorQueue::run(const std::function<void()>& resume) {
  is_in_run_ = true;
  while (!running_ && !waiting_.empty()) {
    running_ = std::move(waiting_.front());
    waiting_.pop_front();
    service_.issue(*running_->caller, running_->batch, executor_, [this, resume] {
      deliver();
      if (!is_in_run_) {
        resume();
      }
    });
  }
  is_in_run_ = false;
}

void VectorQueue::deliver() {
  auto& [caller, batch, takers] = *running_;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const std::optional<auc::Error>& error = batch.error(i);
    if (!error) {
      takers[i].take(batch.vectors(i));
    } else if (error->code == auc::Code::unsupported_vector_type && takers[i].accepts_triplets) {
      auc::VectorRequest request = batch.request(i);
      request.type = auc::VectorType::gsm;
      add(caller, std::move(request), std::move(takers[i].take));
    } else {
      takers[i].take(auc::fail(*error));
    }
  }
  size_ -= batch.size();
  running_.reset();
}

}  // namespace quintet::peers

#include "api/sbi/peer.hpp"

namespace quintet::sbi {

using auc::PeerProtocol;

std::shared_ptr<Peer> Peer::of(http::Exchange& exchange, const Context& context) {
  std::shared_ptr<void>& state = exchange.connection_state();
  if (!state) {
    state = std::make_shared<Peer>(context, exchange.peer_address());
  }
  return std::static_pointer_cast<Peer>(state);
}

Peer::Peer(const Context& context, std::string address)
    : context_(context),
      address_(std::move(address)),
      name_(auc::client_name(PeerProtocol::sbi, address_)),
      id_(auc::Caller::id_of(name_)) {}

const std::shared_ptr<auc::Caller>& Peer::caller() {
  if (!caller_ || caller_->revoked) {
    use(context_.services.clients.peer_named(name_).value_or(nullptr));
  }
  return caller_;
}

void Peer::add_client(net::FairExecutor& executor, auc::Done<std::shared_ptr<auc::Caller>> done) {
  if (const std::shared_ptr<Waiting> waiting = waiting_.lock()) {
    return waiting->push_back(resume_on(executor, std::move(done)));
  }
  const auto waiting = std::make_shared<Waiting>(1, resume_on(executor, std::move(done)));
  waiting_ = waiting;
  context_.services.clients.find_or_add_peer(
      executor.loop(), PeerProtocol::sbi, address_, auc::Origin::peer,
      [self = shared_from_this(), waiting](const auc::Result<std::shared_ptr<auc::Caller>>& found) {
        self->waiting_.reset();
        self->use(found.value_or(nullptr));
        for (const auto& next : *waiting) {
          next(found);
        }
      });
}

void Peer::use(std::shared_ptr<auc::Caller> caller) {
  if (caller_) {
    --caller_->connections;
    context_.directory.remove(this);
  }
  caller_ = std::move(caller);
  if (caller_) {
    ++caller_->connections;
    context_.directory.add(
        this, {PeerProtocol::sbi, name_, net::Address::parse(address_).value_or(net::Address()),
               std::time(nullptr)});
  }
}

}  // namespace quintet::sbi

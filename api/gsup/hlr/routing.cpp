#include "api/gsup/hlr/routing.hpp"

namespace quintet::gsup {
namespace {

// Osmocom's programs send a name with its closing NUL.
std::string client_named_in(const Message& message, Tag tag) {
  const std::string_view name = message.find(tag).value_or("");
  return auc::client_name(auc::PeerProtocol::gsup, name.substr(0, name.find('\0')));
}

// The sender finds its transaction by these elements, so the names are not swapped.
void send_routing_error(peers::Session& from, Call& call, std::string_view why) {
  const Message& message = call.request();
  from.log_event(fmt::format("a message for {} is not passed on: {}",
                             client_named_in(message, Tag::destination_name), why));
  Writer out(from.output());
  out.message(Type::routing_error, Kind::result, [&] {
    for (const Tag tag : {Tag::imsi, Tag::message_class, Tag::session_id, Tag::source_name,
                          Tag::destination_name}) {
      if (const auto value = message.find(tag)) {
        out.text(tag, *value);
      }
    }
    if (message.find(Tag::session_id)) {
      out.number(Tag::session_state, SessionState::end);
    }
  });
  call.finish();
}

}  // namespace

bool is_for_another_node(const Message& message) {
  return message.type() >= Type::process_ss && message.type() != Type::check_imei &&
         !message.find(Tag::destination_name).value_or("").empty();
}

void route(peers::Session& from, const std::shared_ptr<Call>& call, auc::Imsi imsi) {
  const Message& message = call->request();
  if (client_named_in(message, Tag::source_name) != from.caller()->client.name) {
    return send_routing_error(from, *call, "its Source Name is not the sender's");
  }
  if (const auc::Result<> admitted = from.services().admission.admit(*from.caller(), imsi);
      !admitted) {
    if (admitted.error().code == auc::Code::rate_limited) {
      from.slow_down();
    }
    return send_routing_error(from, *call, admitted.error().detail);
  }
  std::string frame;
  Writer(frame).copy(message);
  // The call is destroyed on its own thread, so the other thread gets only a way to finish it.
  const auto conclude = std::make_shared<std::function<void(bool)>>(
      auc::resume_on(from.executor(), [&from, call = call](bool has_gone) {
        if (has_gone) {
          ++from.caller()->requests;
          call->finish();
        } else {
          send_routing_error(from, *call, "that node is not connected here, or does not read");
        }
      }));
  from.context().directory.forward(client_named_in(message, Tag::destination_name),
                                   std::move(frame),
                                   [conclude](bool has_gone) { (*conclude)(has_gone); });
}

}  // namespace quintet::gsup

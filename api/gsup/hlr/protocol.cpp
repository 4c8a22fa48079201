// The IPA layer under GSUP: framing, the identity exchange and the keep-alive.
#include "api/gsup/hlr/protocol.hpp"

#include "api/gsup/hlr/hlr.hpp"

namespace quintet::gsup {
namespace {

using ipa::Control;
using ipa::IdTag;

// This is more than Osmocom's own buffers hold.
constexpr std::size_t max_payload_bytes = 4096;

// Returns the text with this tag in an identity response, or an empty view if there is none. Each
// item is a length in two bytes, a tag, and a NUL-terminated text.
std::string_view id_in(std::string_view items, IdTag tag) {
  while (items.size() > 2) {
    const std::string_view item = items.substr(2, wire::number_in(items.substr(0, 2)));
    if (item.starts_with(static_cast<char>(tag))) {
      return item.substr(1, item.find('\0', 1) - 1);
    }
    items.remove_prefix(2 + item.size());
  }
  return {};
}

class Session final : public peers::Session {
 public:
  Session(net::Accepted accepted, const peers::Context& context)
      : peers::Session(std::move(accepted), context, auc::PeerProtocol::gsup), hlr_(*this) {}

 private:
  auc::Result<std::size_t> size_of(std::string_view input) const override {
    const std::size_t length = wire::number_in(input.substr(0, 2));
    if (input.size() < ipa::header_size) {
      return 0;
    }
    if (length == 0 || length > max_payload_bytes) {
      return auc::invalid("an IPA frame's length is {}, and must be from 1 to {}", length,
                          max_payload_bytes);
    }
    return ipa::header_size + length;
  }

  void handle(std::string_view frame) override {
    const auto stream = static_cast<ipa::Stream>(frame[2]);
    const char first = frame[ipa::header_size];
    const std::string_view rest = frame.substr(ipa::header_size + 1);
    if (stream == ipa::Stream::control) {
      handle_control(static_cast<Control>(first), rest);
    } else if (stream != ipa::Stream::osmocom || first != ipa::gsup_extension || rest.empty()) {
      drop("an IPA frame is neither control nor GSUP; if it is OAP, turn that off");
    } else if (caller()) {
      hlr_.handle(Message(rest));
    } else {
      identify_by_name("", [this, message = Message(rest)] { hlr_.handle(message); });
    }
  }

  void handle_control(Control type, std::string_view rest) {
    Writer out(output());
    if (type == Control::ping) {
      out.control(Control::pong);
    } else if (type == Control::id_ack) {
      out.control(Control::id_ack);
    } else if (type == Control::id_resp && !caller()) {
      // The serial number is the node's ipa-name.
      const std::string_view serial = id_in(rest, IdTag::serial_number);
      identify_by_name(serial.empty() ? id_in(rest, IdTag::unit_name) : serial, [] {});
    } else if (type != Control::pong && type != Control::id_resp) {
      drop(fmt::format("IPA's control message {} is unknown", static_cast<unsigned>(type)));
    }
  }

  // A peer that gives no name is identified by its IP address.
  void identify_by_name(std::string_view name, const std::function<void()>& next) {
    identify(name.empty() ? peer().text() : name, auc::Origin::peer,
             [this, next](const auto& found) {
               if (!found) {
                 return drop(found.error().detail);
               }
               if (open_as(*found)) {
                 next();
               }
             });
  }

  void send_capabilities() override {
    std::string wanted;
    for (const IdTag tag : {IdTag::unit_id, IdTag::unit_name, IdTag::serial_number}) {
      wanted += {1, static_cast<char>(tag)};
    }
    Writer(output()).control(Control::id_get, wanted);
  }

  void send_watchdog() override { Writer(output()).control(Control::ping); }
  bool send_disconnect() override { return false; }
  void send_notice(const peers::Notice& notice) override { hlr_.notify(notice); }

  Hlr hlr_;
};

}  // namespace

net::Protocol protocol(const peers::Context& context) {
  return [&context](net::Accepted accepted) {
    return std::make_shared<Session>(std::move(accepted), context);
  };
}

}  // namespace quintet::gsup

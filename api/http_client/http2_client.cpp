#include "api/http_client/http2_client.hpp"

#include "api/http/nghttp2_helpers.hpp"

namespace quintet::http {

using nghttp2::guarded;

struct Http2Client::Callbacks {
  static constexpr std::size_t max_body_bytes = 64 * 1024;

  static int on_header(nghttp2_session* /*same*/, const nghttp2_frame* frame,
                       const std::uint8_t* name, std::size_t name_size, const std::uint8_t* value,
                       std::size_t value_size, std::uint8_t /*flags*/, void* own) {
    return guarded<Http2Client>(own, [&](Http2Client& client) {
      if (nghttp2::text_at(name, name_size) == ":status") {
        client.streams_.at(frame->hd.stream_id).answer.status = static_cast<unsigned>(
            auc::parse_number(nghttp2::text_at(value, value_size)).value_or(0));
      }
      return 0;
    });
  }

  static int on_data(nghttp2_session* /*same*/, std::uint8_t /*flags*/, std::int32_t id,
                     const std::uint8_t* data, std::size_t size, void* own) {
    return guarded<Http2Client>(own, [&](Http2Client& client) {
      const std::string& body =
          client.streams_.at(id).answer.body.append(nghttp2::text_at(data, size));
      return body.size() > max_body_bytes ? NGHTTP2_ERR_CALLBACK_FAILURE : 0;
    });
  }

  static int on_stream_close(nghttp2_session* /*same*/, std::int32_t id, std::uint32_t error,
                             void* own) {
    return guarded<Http2Client>(own, [&](Http2Client& client) {
      if (auto entry = client.streams_.extract(id); entry && entry.mapped().on_answer) {
        entry.mapped().answer.status = error == 0 ? entry.mapped().answer.status : 0;
        client.closed_.push_back(std::move(entry.mapped()));
      }
      return 0;
    });
  }

  static ssize_t read_body(nghttp2_session* /*same*/, std::int32_t id, std::uint8_t* into,
                           std::size_t most, std::uint32_t* flags, nghttp2_data_source* /*source*/,
                           void* own) {
    return guarded<Http2Client, ssize_t>(own, [&](Http2Client& client) {
      Stream& stream = client.streams_.at(id);
      const std::size_t size =
          stream.request_body.copy(reinterpret_cast<char*>(into), most, stream.sent);
      stream.sent += size;
      *flags = stream.sent == stream.request_body.size() ? NGHTTP2_DATA_FLAG_EOF
                                                         : NGHTTP2_DATA_FLAG_NONE;
      return static_cast<ssize_t>(size);
    });
  }

  static nghttp2_session* make_client(Http2Client& own) {
    const auto all = nghttp2::new_callbacks();
    nghttp2_session_callbacks_set_on_header_callback(all.get(), on_header);
    nghttp2_session_callbacks_set_on_data_chunk_recv_callback(all.get(), on_data);
    nghttp2_session_callbacks_set_on_stream_close_callback(all.get(), on_stream_close);
    nghttp2_session* client = nullptr;
    nghttp2::require(nghttp2_session_client_new(&client, all.get(), &own));
    return client;
  }
};

Http2Client::Http2Client(Location server)
    : server_(std::move(server)), nghttp2_(Callbacks::make_client(*this), nghttp2_session_del) {
  const nghttp2_settings_entry no_push{NGHTTP2_SETTINGS_ENABLE_PUSH, 0};
  nghttp2::require(nghttp2_submit_settings(nghttp2_.get(), NGHTTP2_FLAG_NONE, &no_push, 1));
}

std::int32_t Http2Client::submit(std::string_view method, std::string_view target,
                                 const Headers& headers, std::string body, OnAnswer on_answer) {
  using nghttp2::field;
  std::vector<nghttp2_nv> fields{
      field(":method", method), field(":scheme", server_.is_secure ? "https" : "http"),
      field(":authority", server_.host_and_port), field(":path", target)};
  for (const auto& [name, value] : headers) {
    fields.push_back(field(name, value));
  }
  const std::string length = std::to_string(body.size());
  if (!body.empty()) {
    fields.push_back(field("content-length", length));
  }
  const nghttp2_data_provider source{{}, Callbacks::read_body};
  const std::int32_t id =
      nghttp2_submit_request(nghttp2_.get(), nullptr, fields.data(), fields.size(),
                             body.empty() ? nullptr : &source, nullptr);
  if (id > 0) {
    streams_[id] = {.request_body = std::move(body), .on_answer = std::move(on_answer)};
  }
  return std::max(id, 0);
}

void Http2Client::cancel(std::int32_t id) {
  if (const auto found = streams_.find(id); found != streams_.end()) {
    found->second.on_answer = nullptr;
    nghttp2::require(
        nghttp2_submit_rst_stream(nghttp2_.get(), NGHTTP2_FLAG_NONE, id, NGHTTP2_CANCEL));
  }
}

void Http2Client::collect_output(std::string& output) {
  const std::uint8_t* bytes = nullptr;
  for (ssize_t size = 0; (size = nghttp2_session_mem_send(nghttp2_.get(), &bytes)) > 0;) {
    output.append(nghttp2::text_at(bytes, static_cast<std::size_t>(size)));
  }
}

bool Http2Client::receive(std::string_view input) {
  const bool is_valid =
      nghttp2_session_mem_recv(nghttp2_.get(), auc::bytes_of(input).data(), input.size()) >= 0;
  for (Stream& stream : std::exchange(closed_, {})) {
    stream.on_answer(std::move(stream.answer));
  }
  return is_valid && nghttp2_session_want_read(nghttp2_.get()) != 0;
}

}  // namespace quintet::http

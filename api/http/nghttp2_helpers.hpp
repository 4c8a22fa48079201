// What the server's and the client's use of nghttp2 have in common.
#pragma once

#include <memory>

#include <fmt/format.h>
#include <nghttp2/nghttp2.h>

#include "auc/base/text.hpp"

namespace quintet::http::nghttp2 {

inline void require(int status) {
  if (nghttp2_is_fatal(status) != 0) {
    throw std::runtime_error(fmt::format("HTTP/2: {}", nghttp2_strerror(status)));
  }
}

inline std::string_view text_at(const std::uint8_t* bytes, std::size_t size) {
  return auc::text_of(ByteView(bytes, size));
}

/// nghttp2 copies the name and the value, and puts the name in lower case.
inline nghttp2_nv field(std::string_view name, std::string_view value) {
  const auto bytes = [](std::string_view text) {
    return reinterpret_cast<std::uint8_t*>(const_cast<char*>(text.data()));
  };
  return {bytes(name), bytes(value), name.size(), value.size(), NGHTTP2_NV_FLAG_NONE};
}

inline auto new_callbacks() {
  nghttp2_session_callbacks* all = nullptr;
  require(nghttp2_session_callbacks_new(&all));
  return std::unique_ptr<nghttp2_session_callbacks, void (*)(nghttp2_session_callbacks*)>(
      all, nghttp2_session_callbacks_del);
}

/// Runs a callback's `work` on its owner, so that no exception crosses C code.
template <class Owner, class Status = int>
Status guarded(void* owner, auto work) noexcept {
  try {
    return work(*static_cast<Owner*>(owner));
  } catch (const std::exception&) {
    return NGHTTP2_ERR_CALLBACK_FAILURE;
  }
}

}  // namespace quintet::http::nghttp2

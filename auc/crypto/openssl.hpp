// Helpers for OpenSSL's C interface.
#pragma once

#include <memory>
#include <stdexcept>

namespace quintet::auc {

template <class T>
using OpensslPointer = std::unique_ptr<T, void (*)(T*)>;

/// This is for a call that no input can make fail.
inline void require_openssl(bool has_succeeded) {
  if (!has_succeeded) {
    throw std::runtime_error("OpenSSL has failed");
  }
}

/// Takes ownership of a new object, and throws if that is null.
template <class T>
OpensslPointer<T> own(T* object, void (*free)(T*)) {
  require_openssl(object != nullptr);
  return {object, free};
}

}  // namespace quintet::auc

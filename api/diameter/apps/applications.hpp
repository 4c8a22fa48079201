// The Diameter applications that Quintet offers. Each has a source file of its own.
#pragma once

#include "api/diameter/base/application.hpp"

namespace quintet::diameter {

Application cx();
Application s6a();
Application swx();
Application gx();

inline std::vector<Application> all_applications() {
  return {cx(), s6a(), swx(), gx()};
}

}  // namespace quintet::diameter

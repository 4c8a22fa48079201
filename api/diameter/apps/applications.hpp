// The Diameter applications that Quintet offers. Each has a source file of its own.
#pragma once

#include "api/diameter/base/application.hpp"

namespace quintet::diameter {

Application cx();
Application s6a();

inline std::vector<Application> all_applications() {
  return {cx(), s6a()};
}

}  // namespace quintet::diameter

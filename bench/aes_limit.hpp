// Measures how fast this CPU can run bare AES rounds, which is an upper bound for any kernel.
#pragma once

#include <string_view>

/// Adds `limit/<kernel>`, if that kernel has instructions of its own. An item is 60 AES rounds:
/// those of a quintet's five blocks, and ten for its key schedule.
void register_aes_limit(std::string_view kernel);

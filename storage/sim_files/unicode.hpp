#pragma once

#include "storage/sim_files/row.hpp"

namespace quintet::sims {

/// Turns a text file into UTF-8 with no byte-order mark. With no `encoding` it is recognised, and a
/// guess is noted in `reading`. Throws Refusal.
void make_utf8(std::string& file, const std::string& encoding, Reading& reading);

bool is_utf8(std::string_view text);

/// Whether it is unlike any Western word, as text of another code page is when read as 1252.
bool looks_garbled(std::string_view text);

/// Without spaces at its ends, the invisible ones that come with pasted text included.
std::string_view unpadded(std::string_view text);

}  // namespace quintet::sims

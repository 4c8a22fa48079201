#pragma once

#include "storage/sim_files/row.hpp"

namespace quintet::sims {

/// Converts a text file to UTF-8 without a byte-order mark. If `encoding` is empty, the encoding is
/// detected, and a guess is noted in `reading`. Throws Refusal.
void make_utf8(std::string& file, const std::string& encoding, ReadSummary& reading);

/// Removes that of UTF-8.
void remove_byte_order_mark(std::string& file);

bool is_utf8(std::string_view text);

/// Returns true if `text` looks like no Western word, which happens when text in another code page
/// is read as Windows-1252.
bool looks_garbled(std::string_view text);

/// Removes spaces from both ends, including the invisible ones that come with pasted text.
std::string_view trim_padding(std::string_view text);

}  // namespace quintet::sims

#include "auc/diagnosis/pasted_log.hpp"

#include <ranges>

#include "auc/base/text.hpp"

namespace quintet::auc {
namespace {

using Values = std::vector<LoggedValue>;

struct Label {
  std::string_view words;  // They are in lower case.
  std::string_view name;
  std::size_t fewest_bytes;
  std::size_t most_bytes;
};

// Open5GS prints the RES* that it rejects under "MAC failure", and NAS elements by their full
// names.
constexpr auto labels = std::to_array<Label>({
    {"rand", "rand", 16, 16},
    {"autn", "autn", 16, 16},
    {"auts", "auts", 14, 14},
    {"authentication_failure_parameter", "auts", 14, 14},
    {"res", "res", 4, 32},
    {"res*", "res", 16, 16},
    {"res_star", "res", 16, 16},
    {"resstar", "res", 16, 16},
    {"authentication_response_parameter", "res", 4, 32},
    {"] mac failure", "res", 16, 16},
});

// Splits a log into lines, and removes the codes that colour a terminal's text.
std::vector<std::string> lines_of(std::string_view log) {
  std::vector<std::string> lines(1);
  for (std::size_t at = 0; at < log.size(); ++at) {
    if (log[at] == '\x1b') {
      at = std::min(log.find('m', at), log.size());
    } else if (log[at] == '\n') {
      lines.emplace_back();
    } else if (log[at] != '\r') {
      lines.back() += log[at];
    }
  }
  // tshark spells a line end out, and ngrep prints a full stop for it.
  for (std::string& line : lines) {
    for (const std::string_view end : {"\\r\\n", "."}) {
      if (line.ends_with(end)) {
        line.erase(line.size() - end.size());
      }
    }
  }
  return lines;
}

// Returns the hex digits at the start of `text`. Their groups may have one separator between them,
// so the characters that a hex dump adds after a wider gap are not taken.
std::string leading_hex(std::string_view text) {
  std::string digits;
  while (true) {
    text.remove_prefix(starts_with_ignoring_case(text, "0x") ? 2 : 0);
    const std::size_t size = std::ranges::find_if_not(text, is_hex_digit) - text.begin();
    if (size == 0 || size % 2 != 0 || (size < text.size() && is_letter(text[size]))) {
      return digits;
    }
    digits += text.substr(0, size);
    text.remove_prefix(size);
    if (text.find_first_of(" :,") != 0) {
      return digits;
    }
    text.remove_prefix(text.starts_with(", ") ? 2 : 1);
  }
}

std::optional<std::string> value_for(const Label& label, std::string_view text) {
  std::string digits = leading_hex(text);
  const auto fits = [&](std::size_t bytes) {
    return bytes >= label.fewest_bytes && bytes <= label.most_bytes;
  };
  // An element of NAS starts with its length.
  if (const std::size_t rest = digits.size() / 2 - 1;
      !digits.empty() && fits(rest) && parse_number("0x" + digits.substr(0, 2)) == rest &&
      (label.words.starts_with("authentication") || !fits(rest + 1))) {
    digits.erase(0, 2);
  }
  return fits(digits.size() / 2) ? std::optional(digits) : std::nullopt;
}

// Returns the bytes of a hex dump that starts on that line, which has 16 on each line.
std::string dump_at(const std::vector<std::string>& lines, std::size_t number) {
  std::string digits;
  for (const std::string_view offset : {"0000: ", "0010: "}) {
    const std::size_t at = number < lines.size() ? lines[number].find(offset) : std::string::npos;
    if (at == std::string::npos) {
      break;
    }
    digits += leading_hex(std::string_view(lines[number++]).substr(at + offset.size()));
  }
  return digits;
}

void add_labelled(const std::vector<std::string>& lines, std::size_t number, Values& values) {
  const std::string line = lower_case(lines[number]);
  for (const Label& label : labels) {
    for (std::size_t at = line.find(label.words); at != std::string::npos;
         at = line.find(label.words, at + 1)) {
      std::string_view rest = std::string_view(line).substr(at + label.words.size(), 400);
      if ((at > 0 && is_letter(line[at - 1]) && is_letter(line[at])) ||
          (!rest.empty() && is_letter(rest.front()))) {
        continue;
      }
      rest.remove_prefix(rest.starts_with(" value") ? 6 : 0);
      rest.remove_prefix(std::min(rest.find_first_not_of(" \t:=[\"'-"), rest.size()));
      const bool ends_line = rest.empty() || rest.front() == '(';
      if (auto value =
              value_for(label, ends_line ? dump_at(lines, number + 1) : std::string(rest))) {
        values.push_back({label.name, std::move(*value), number + 1});
      }
    }
  }
  const std::size_t start = line.find("5g:mnc");
  constexpr std::string_view domain = ".3gppnetwork.org";
  if (const std::size_t end = line.find(domain, start); end != std::string::npos) {
    values.push_back(
        {"network-name", lines[number].substr(start, end + domain.size() - start), number + 1});
  }
}

// Returns the last challenge, with any answer to it and that answer's method.
Values last_sip_login(const std::vector<std::string>& lines) {
  Values login;
  std::optional<LoggedValue> method;
  std::optional<LoggedValue> challenge;
  for (std::size_t number = 0; number < lines.size(); ++number) {
    const std::size_t first = number + 1;
    std::string line = lines[number];
    if (const std::size_t uri = line.find(" sip");
        uri != std::string::npos && trim(line).ends_with(" SIP/2.0")) {
      const std::size_t start = line.substr(0, uri).find_last_of(" \t") + 1;
      method = {"method", line.substr(start, uri - start), first};
    }
    const std::size_t scheme = line.find(": Digest ");
    if (scheme == std::string::npos) {
      continue;
    }
    while (trim(line).ends_with(',') && number + 1 < lines.size()) {
      line += lines[++number];
    }
    const std::string header = lower_case(line.substr(0, scheme));
    const std::string value(trim(line.substr(scheme + 2)));
    if (header.ends_with("-authenticate")) {
      if (challenge && challenge->text != value) {
        login.clear();
      }
      challenge = {"challenge", value, first};
    } else if (header.ends_with("authorization") &&
               value.find(" nonce=\"\"") == std::string::npos &&
               value.find(",nonce=\"\"") == std::string::npos) {
      login = {{"authorization", value, first}};
      for (const std::optional<LoggedValue>& each : {method, challenge}) {
        if (each) {
          login.insert(login.begin(), *each);
        }
      }
    }
  }
  return login.empty() && challenge ? Values{*challenge} : login;
}

}  // namespace

std::vector<LoggedValue> values_in_log(std::string_view log) {
  const std::vector<std::string> lines = lines_of(log);
  if (Values login = last_sip_login(lines); !login.empty()) {
    return login;
  }
  Values all;
  for (std::size_t number = 0; number < lines.size(); ++number) {
    add_labelled(lines, number, all);
  }
  // UERANSIM starts each line of a log of several phones with [name|.
  const auto phone_of = [&](const LoggedValue& value) {
    const std::string_view line = lines[value.line - 1];
    const std::string_view start = line.substr(0, line.find('|') + 1);
    return start.substr(std::min(start.rfind('['), start.size()));
  };
  if (!all.empty()) {
    const std::string_view phone = phone_of(all.back());
    std::erase_if(all, [&](const LoggedValue& value) { return phone_of(value) != phone; });
  }
  // Another RAND or AUTN starts another authentication. Within one, the first value of each name
  // counts.
  Values last;
  Values current;
  for (const LoggedValue& value : all) {
    const auto earlier = std::ranges::find(current, value.name, &LoggedValue::name);
    if (earlier == current.end()) {
      current.push_back(value);
    } else if ((value.name == "rand" || value.name == "autn") && earlier->text != value.text) {
      last = current.size() > 1 ? current : last;
      current = {value};
    }
  }
  return current.size() > 1 || last.empty() ? current : last;
}

}  // namespace quintet::auc

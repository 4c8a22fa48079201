#include <unordered_map>
#include <unordered_set>

#include <yaml.h>

#include "auc/base/text.hpp"
#include "storage/sim_files/columns.hpp"
#include "storage/sim_files/documents/json_scanner.hpp"
#include "storage/sim_files/documents/to_json.hpp"

namespace quintet::sims {
namespace {

std::string_view yaml_text(const yaml_char_t* text) {
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

// YAML forbids a tab in a line's indentation even before a comment, but other parsers allow that.
void replace_harmless_tabs(std::string& text) {
  for (std::size_t at = text.find('\t'); at != std::string::npos; at = text.find('\t', at)) {
    const std::size_t end = std::min(text.find_first_not_of(" \t", at), text.size());
    if (end == text.size() || text[end] == '#' || auc::is_space(text[end])) {
      std::fill_n(text.data() + at, end - at, ' ');
    }
    at = end;
  }
}

class YamlConverter {
 public:
  /// `first_line` is above 1 for YAML that is in a string of another document.
  YamlConverter(std::string_view text, const Options& options, std::size_t first_line = 1)
      : options_(options),
        first_line_(first_line),
        alias_bytes_left_((1 << 20) + 16 * text.size()) {
    if (yaml_parser_initialize(&parser_) == 0) {
      throw std::bad_alloc();
    }
    yaml_parser_set_input_string(&parser_, auc::bytes_of(text).data(), text.size());
  }
  YamlConverter(const YamlConverter&) = delete;
  YamlConverter& operator=(const YamlConverter&) = delete;
  ~YamlConverter() {
    yaml_event_delete(&event_);
    yaml_parser_delete(&parser_);
  }

  // A document that is only a scalar, such as an empty one, has no subscriber and is left out.
  std::string convert() {
    while (next() != YAML_STREAM_END_EVENT) {
      if (event_.type == YAML_MAPPING_START_EVENT || event_.type == YAML_SEQUENCE_START_EVENT) {
        anchors_.clear();
        node(1);
      }
    }
    return std::move(out_.text);
  }

 private:
  yaml_event_type_t next() {
    yaml_event_delete(&event_);
    if (yaml_parser_parse(&parser_, &event_) == 0) {
      refuse("line {}: the YAML is not valid: {}", parser_.problem_mark.line + first_line_,
             parser_.problem != nullptr ? parser_.problem : "it is too large");
    }
    return event_.type;
  }

  std::size_t line() const { return event_.start_mark.line + first_line_; }
  std::string_view scalar_text() const {
    return auc::text_of({event_.data.scalar.value, event_.data.scalar.length});
  }

  // Converts the node that the current event starts.
  void node(std::size_t depth) {
    stop_if_unwanted(options_);
    if (depth > max_depth) {
      refuse("line {}: the YAML has more than {} levels", line(), max_depth);
    }
    out_.go_to_line(line() - first_line_ + 1);
    const std::size_t start = out_.text.size();
    std::string anchor;
    if (event_.type == YAML_MAPPING_START_EVENT) {
      anchor = yaml_text(event_.data.mapping_start.anchor);
      mapping(depth);
    } else if (event_.type == YAML_SEQUENCE_START_EVENT) {
      anchor = yaml_text(event_.data.sequence_start.anchor);
      sequence(depth);
    } else if (event_.type == YAML_SCALAR_EVENT) {
      anchor = yaml_text(event_.data.scalar.anchor);
      scalar();
    } else {
      out_.append(aliased());
    }
    if (!anchor.empty()) {
      anchors_[anchor] = {start, out_.text.size() - start};
    }
  }

  void sequence(std::size_t depth) {
    out_.append("[");
    for (bool is_first = true; next() != YAML_SEQUENCE_END_EVENT; is_first = false) {
      out_.append(is_first ? "" : ",");
      node(depth + 1);
    }
    out_.append("]");
  }

  void mapping(std::size_t depth) {
    const std::size_t start = out_.text.size();
    std::vector<std::string> merged;
    std::string_view separator;
    out_.append("{");
    while (next() != YAML_MAPPING_END_EVENT) {
      if (event_.type != YAML_SCALAR_EVENT) {
        refuse(
            "line {}: a name in the YAML is not text; if the file is a template, import what "
            "Helm or Ansible makes of it",
            line());
      }
      if (scalar_text() == "<<") {
        read_merge(merged);
        continue;
      }
      out_.append(std::exchange(separator, ","));
      out_.append_string(scalar_text());
      out_.append(":");
      next();
      node(depth + 1);
    }
    if (!merged.empty()) {
      merge(merged, out_.text.substr(start) + '}');
    }
    out_.append("}");
  }

  void read_merge(std::vector<std::string>& merged) {
    const bool is_list = next() == YAML_SEQUENCE_START_EVENT;
    while (!is_list || next() != YAML_SEQUENCE_END_EVENT) {
      if (event_.type != YAML_ALIAS_EVENT || !merged.emplace_back(aliased()).starts_with('{')) {
        refuse("line {}: << needs the alias of a mapping, or a list of those", line());
      }
      if (!is_list) {
        return;
      }
    }
  }

  // A mapping's own members win over merged ones, and so do those of an earlier alias.
  void merge(const std::vector<std::string>& sources, const std::string& own) {
    std::unordered_set<std::string_view> names;
    for (const Member& member : members_of(own)) {
      names.insert(member.name);
    }
    for (const std::string& source : sources) {
      for (const Member& member : members_of(source)) {
        if (names.insert(member.name).second) {
          out_.append(
              fmt::format("{}\"{}\":{}", names.size() > 1 ? "," : "", member.name, member.value));
        }
      }
    }
  }

  std::string aliased() {
    const auto anchor = anchors_.find(std::string(yaml_text(event_.data.alias.anchor)));
    if (anchor == anchors_.end()) {
      refuse("line {}: the YAML has an alias with no anchor before it", line());
    }
    const auto [start, size] = anchor->second;
    if (size > alias_bytes_left_) {
      refuse("line {}: the aliases make the YAML over 16 times as large; write them out", line());
    }
    alias_bytes_left_ -= size;
    std::string json = out_.text.substr(start, size);
    std::erase(json, '\n');
    return json;
  }

  void scalar() {
    const std::string_view text = scalar_text();
    if (event_.data.scalar.style == YAML_PLAIN_SCALAR_STYLE) {
      const std::string lower = auc::lower_case(text.substr(0, 6));
      if (text.empty() || text == "~" || lower == "null") {
        out_.append("null");
      } else {
        out_.append(lower == "true" || lower == "false" ? lower : number_or_string(text));
      }
    } else if (event_.data.scalar.style != YAML_LITERAL_SCALAR_STYLE || !embedded(text)) {
      out_.append_string(text);
    }
  }

  // Kubernetes keeps a whole file of YAML in a string. Returns false if `text` is no such file.
  bool embedded(std::string_view text) {
    if (first_line_ > 1 || !holds_key(text)) {
      return false;
    }
    std::string inner(text);
    replace_harmless_tabs(inner);
    std::string json;
    try {
      json = YamlConverter(inner, options_, line() + 1).convert();
    } catch (const Refusal&) {
      return false;  // The string may be a script, or anything else.
    }
    if (json.empty() || JsonScanner(json).value() != auc::trim(json)) {
      return false;
    }
    for (const std::string& part : auc::split(json, '\n')) {
      out_.go_to_line(out_.line() + 1);
      out_.append(part);
    }
    return true;
  }

  const Options& options_;
  const std::size_t first_line_;
  std::size_t alias_bytes_left_;
  yaml_parser_t parser_{};
  yaml_event_t event_{};
  JsonText out_;
  // Where each anchored node starts in the JSON, and its size.
  std::unordered_map<std::string, std::pair<std::size_t, std::size_t>> anchors_;
};

}  // namespace

std::string yaml_to_json(std::string& text, const Options& options) {
  replace_harmless_tabs(text);
  return YamlConverter(text, options).convert();
}

}  // namespace quintet::sims

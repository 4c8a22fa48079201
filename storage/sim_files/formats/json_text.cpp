#include "storage/sim_files/formats/json_text.hpp"

namespace quintet::sims {

using Json = simdjson::dom::element;

void append_text(std::string& text, Json json) {
  std::string_view string;
  simdjson::dom::array items;
  if (json.get(string) == simdjson::SUCCESS) {
    text += string;
  } else if (json.get(items) == simdjson::SUCCESS) {
    for (const Json item : items) {
      append_text(text += text.empty() ? "" : " ", item);
    }
  } else if (json.is_object() && json["impu"].is_string()) {  // Amarisoft may list such objects.
    append_text(text, json["impu"].value_unsafe());
  } else if (!json.is_null()) {
    text += simdjson::minify(json);
  }
}

void for_each_leaf(Json json, std::string& path,
                   const std::function<void(const std::string&, std::string_view)>& take) {
  const std::size_t size = path.size();
  if (simdjson::dom::array items; json.get(items) == simdjson::SUCCESS) {
    for (const Json item : items) {
      for_each_leaf(item, path, take);
    }
  } else if (simdjson::dom::object members; json.get(members) == simdjson::SUCCESS) {
    for (const simdjson::dom::key_value_pair member : members) {
      if (!member.key.starts_with('$') && size < max_path_bytes) {
        path.append(size > 0 ? "." : "").append(member.key.substr(0, max_path_bytes));
      }
      for_each_leaf(member.value, path, take);
      path.resize(size);
    }
  } else if (std::string text; append_text(text, json), !text.empty()) {
    take(path, text);
  }
}

}  // namespace quintet::sims

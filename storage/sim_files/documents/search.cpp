#include "storage/sim_files/documents/search.hpp"

#include <unordered_map>

#include <fmt/format.h>

#include "auc/base/text.hpp"
#include "storage/sim_files/documents/to_json.hpp"
#include "storage/sim_files/products.hpp"

namespace quintet::sims {
namespace {

bool is_container(std::string_view value) {
  return value.starts_with('{') || value.starts_with('[');
}

class Search {
 public:
  Search(std::string_view json, const Options& options, Sink& sink, const TakeObject& take,
         const TakeObject& take_profile)
      : json_(json),
        lines_(json),
        options_(options),
        sink_(sink),
        take_(take),
        take_profile_(take_profile) {}

  void run() {
    for (JsonScanner top(json_, &lines_); top.skip_space(); top.accept(',')) {
      const std::string_view value = top.value();
      if (!is_container(value)) {
        top.expected("an object, one for each subscriber,");
      }
      const std::size_t before = found_;
      visit(value, {.is_listed = true});
      if (found_ == before && value.starts_with('{')) {
        ignore_members(members_of(value, &lines_), "");
      }
    }
    for (const Found& each : without_imsi_) {
      if (found_ == 0) {
        take_(each);
      } else {
        sink_.skip("the object on " + each.place.text(), "it has a key, but no IMSI");
      }
    }
    if (found_ == 0 && without_imsi_.empty() && !has_list_) {
      refuse(
          "the file is a document, but none of its objects has an IMSI; if they have it under "
          "another name, give --column imsi=NAME{}{}",
          sink_.notes.empty() ? "" : "; note that ", auc::join(sink_.notes, "; "));
    }
  }

 private:
  struct Context {
    std::string_view name;
    std::string path;
    std::size_t item = 0;
    std::size_t depth = 0;
    // It is where subscribers are expected, so one with no IMSI or no key is not passed over.
    bool is_listed = false;
  };

  enum class Role : std::uint8_t {
    none,
    imsi,
    k,
    operator_key,
    setting,
    enabled,
    other_field,
    card
  };

  Role role_of(std::string_view name) {
    constexpr std::size_t max_remembered = 1000;
    if (const auto known = roles_.find(name); known != roles_.end()) {
      return known->second;
    }
    const std::optional<Field> field = column_for(Column::named(name), nullptr, options_).field;
    Role role = field && field != Field::name ? Role::other_field : Role::none;
    if (names_imsi(name, options_)) {
      role = Role::imsi;
    } else if (field == Field::k) {
      role = Role::k;
    } else if (field == Field::op || field == Field::opc) {
      role = Role::operator_key;
    } else if (field == Field::op_type || field == Field::algorithm || field == Field::amf ||
               field == Field::sqn) {
      role = Role::setting;
    } else if (field == Field::enabled) {
      role = Role::enabled;
    } else if (auc::equal_ignoring_case(name, "usim") || auc::equal_ignoring_case(name, "sim")) {
      role = Role::card;
    }
    if (roles_.size() < max_remembered) {
      roles_.emplace(name, role);
    }
    return role;
  }

  // An object that wraps a card, as srsUE's configuration does, counts as that card.
  bool has_imsi(std::string_view object, bool may_wrap = true) {
    for (JsonScanner scanner(object, &lines_); const auto member = scanner.next_member();) {
      const Role role = role_of(member->name);
      if ((role == Role::imsi && !member->value.starts_with('[') && member->value != "null" &&
           (!member->value.starts_with('{') ||
            member->value.substr(0, 8).find('$') != std::string::npos)) ||
          (role == Role::card && may_wrap && member->value.starts_with('{') &&
           has_imsi(member->value, false))) {
        return true;
      }
    }
    return false;
  }

  bool has_role(std::span<const Member> members, Role role) {
    return std::ranges::any_of(members,
                               [&](const Member& member) { return role_of(member.name) == role; });
  }

  void visit(std::string_view value, const Context& context) {
    stop_if_unwanted(options_);
    if (context.depth > max_depth) {
      refuse("line {}: the document has more than {} levels", lines_.line_of(value.data()),
             max_depth);
    }
    if (value.starts_with('{')) {
      return visit_object(value, context);
    }
    has_list_ = has_list_ || (context.is_listed && !JsonScanner(value, &lines_).next_item());
    const std::size_t found_before = found_;
    const std::size_t unplaced_before = without_imsi_.size();
    Context inner = context;
    inner.item = 0;
    ++inner.depth;
    for (JsonScanner list(value, &lines_); const auto item = list.next_item();) {
      ++inner.item;
      if (is_container(*item)) {
        const std::size_t before = found_;
        visit(*item, inner);
        if (found_ == before && context.is_listed) {
          sink_.ignore(fmt::format("(item {}, which has no IMSI)", inner.item));
        }
      } else if (context.depth == 0) {
        refuse("line {}: the list needs an object here, one for each subscriber",
               lines_.line_of(item->data()));
      }
    }
    // In a list of subscribers, a key without an IMSI is a fault, which the validator names.
    if (found_ > found_before) {
      std::for_each(without_imsi_.begin() + static_cast<std::ptrdiff_t>(unplaced_before),
                    without_imsi_.end(), take_);
      without_imsi_.resize(unplaced_before);
    }
  }

  void visit_object(std::string_view object, const Context& context) {
    const bool is_named = context.item == 0 && is_imsi_as_name(context.name);
    if (is_named || has_imsi(object)) {
      if (context.is_listed || is_named || holds_key(object) ||
          has_role(members_of(object, &lines_), Role::k)) {
        return report(object, context);
      }
      ++found_;
      return sink_.skip(fmt::format("the object on line {}", lines_.line_of(object.data())),
                        "it has an IMSI, but no key");
    }
    const std::vector<Member> members = members_of(object, &lines_);
    if (search_members(members, context)) {
      return;
    }
    const bool has_k = has_role(members, Role::k);
    if (context.is_listed &&
        (has_k || (context.item > 0 && has_role(members, Role::other_field)))) {
      report(object, context);  // The validator says that the IMSI is missing.
    } else if (has_k && holds_key(object)) {
      without_imsi_.push_back(
          {object, {lines_.line_of(object.data()), context.item}, context.name});
    }
  }

  // Settings may be beside a list of subscribers, or in an object such as `defaults` that is.
  void gather_settings(const std::vector<Member>& members, Role last) {
    constexpr std::size_t max_around = 32;
    for (const Member& member : members) {
      const Role role = role_of(member.name);
      if (role >= Role::k && role <= last && !is_container(member.value) &&
          around_.size() < max_around) {
        around_.push_back(member);
      }
    }
  }

  void gather_settings_beside(const std::vector<Member>& members) {
    constexpr std::size_t max_members = 100;
    for (const Member& member : std::span(members).first(std::min(members.size(), max_members))) {
      if (member.value.starts_with('{') && !is_ignored(member.name, options_) &&
          !is_imsi_as_name(member.name) && !has_imsi(member.value)) {
        const std::vector<Member> inner = members_of(member.value, &lines_);
        if (std::ranges::none_of(inner, is_container, &Member::value)) {
          gather_settings(inner, Role::setting);
        }
      }
    }
  }

  // Returns true if any member holds a subscriber.
  bool search_members(const std::vector<Member>& members, const Context& context) {
    const std::size_t outer = around_.size();
    gather_settings_beside(members);
    gather_settings(members, Role::enabled);
    if (context.depth == 0) {
      read_profiles(members);
    }
    const std::size_t before = found_;
    std::vector<Member> others;
    for (const Member& member : members) {
      const std::size_t so_far = found_;
      if (is_container(member.value) && !is_ignored(path_to(context.path, member.name), options_)) {
        visit(member.value, {.name = member.name,
                             .path = path_to(context.path, member.name),
                             .depth = context.depth + 1,
                             .is_listed = context.depth == 0 && is_subscriber_list(member)});
      }
      if (found_ == so_far && member.value != "null" && member.value.data() != profiles_.data()) {
        others.push_back(member);
      }
    }
    around_.resize(outer);
    if (found_ > before) {
      ignore_members(others, context.path);
    }
    return found_ > before;
  }

  static bool is_subscriber_list(const Member& member) {
    return member.value.starts_with('[') && (auc::equal_ignoring_case(member.name, "subscribers") ||
                                             auc::equal_ignoring_case(member.name, "data"));
  }

  void read_profiles(const std::vector<Member>& members) {
    const auto profiles = std::ranges::find(members, "profiles", &Member::name);
    if (profiles == members.end() || !profiles->value.starts_with('[') ||
        std::ranges::none_of(members, is_subscriber_list) || is_ignored("profiles", options_)) {
      return;
    }
    profiles_ = profiles->value;
    std::size_t number = 0;
    for (JsonScanner list(profiles_, &lines_); const auto item = list.next_item();) {
      take_profile_({*item, {.item = ++number}});
    }
  }

  static std::string path_to(const std::string& outer, std::string_view name) {
    constexpr std::size_t longest = 40;
    const std::string path =
        fmt::format("{}{}{}", outer, outer.empty() ? "" : ".", name.substr(0, longest));
    return path.size() > 2 * longest ? std::string(name.substr(0, longest)) : path;
  }

  void ignore_members(const std::vector<Member>& members, const std::string& path) {
    for (const Member& member : members) {
      if (member.value.data() != profiles_.data() && !is_subscriber_list(member)) {
        sink_.ignore(path_to(path, member.name));
      }
    }
  }

  void report(std::string_view object, const Context& context) {
    ++found_;
    sink_.progress =
        static_cast<double>(object.data() - json_.data()) / static_cast<double>(json_.size());
    take_({object, {lines_.line_of(object.data()), context.item}, context.name, around_});
  }

  std::string_view json_;
  LineCounter lines_;
  const Options& options_;
  Sink& sink_;
  const TakeObject& take_;
  const TakeObject& take_profile_;
  std::unordered_map<std::string_view, Role> roles_;
  std::vector<Member> around_;
  std::vector<Found> without_imsi_;  // They have keys, but are in no list of subscribers so far.
  std::string_view profiles_;
  std::size_t found_ = 0;
  bool has_list_ = false;  // An empty export is a list with no subscriber, and no error.
};

}  // namespace

bool names_imsi(std::string_view name, const Options& options) {
  const std::string word = normalised_name(name.substr(0, 100));
  return column_for(Column::named(name), nullptr, options).field == Field::imsi ||
         word == "ueidstart" || word == "imsistart" || word == "msin";
}

bool is_imsi_as_name(std::string_view name) {
  return auc::is_digits(without_imsi_prefix(name), 14, 15);
}

void find_subscribers(std::string_view json, const Options& options, Sink& sink,
                      const TakeObject& take, const TakeObject& take_profile) {
  Search(json, options, sink, take, take_profile).run();
}

}  // namespace quintet::sims

#include "storage/json/field_json.hpp"

#include "auc/base/hex.hpp"
#include "storage/json/service_json.hpp"

namespace quintet::storage {
namespace {

namespace json = boost::json;

constexpr auto constants_fields = auc::name_list("r", "c");

std::optional<auc::Key> read_key(ObjectReader& fields, std::string_view name) {
  const std::optional<std::string_view> digits = fields.text(name);
  if (!digits) {
    return std::nullopt;
  }
  const auc::Result<auc::Key> key = auc::Key::parse(*digits);
  if (!key) {
    fields.reject(name, key.error().detail);
    return std::nullopt;
  }
  return *key;
}

std::optional<auc::Password> read_password(ObjectReader& fields, std::string_view name) {
  const std::optional<std::string_view> text = fields.text(name);
  const auc::Result<auc::Password> password = auc::Password::parse(text.value_or(""));
  if (!password) {
    fields.reject(name, password.error().detail);
  }
  return text && password ? std::optional(*password) : std::nullopt;
}

// Calls `read(i, item)` for each item of the list `name`, which must have exactly five items.
void read_five(ObjectReader& fields, std::string_view name, auto read) {
  const std::optional<simdjson::dom::array> items = fields.list(name);
  if (items && items->size() != 5) {
    fields.reject(name, "must have five items");
  } else if (items) {
    std::size_t i = 0;
    for (const Json item : *items) {
      read(i++, item);
    }
  }
}

std::optional<milenage::Constants> read_constants(ObjectReader& subscriber, std::string_view name) {
  std::optional<ObjectReader> fields = subscriber.object(name, constants_fields);
  if (!fields) {
    return std::nullopt;
  }
  milenage::Constants constants;
  read_five(*fields, "r", [&](std::size_t i, Json item) {
    std::uint64_t bits = 0;
    if (item.get(bits) != simdjson::SUCCESS || bits > 127) {
      fields->reject("r", "must hold rotations in bits, from 0 to 127");
    }
    constants.r[i] = static_cast<std::uint8_t>(bits);
  });
  read_five(*fields, "c", [&](std::size_t i, Json item) {
    fields->hex(fmt::format("c[{}]", i), item, constants.c[i]);
  });
  return constants;
}

template <class T>
std::optional<T> read_field(ObjectReader& reader, std::string_view name) {
  if constexpr (std::is_same_v<T, auc::Key>) {
    return read_key(reader, name);
  } else if constexpr (std::is_same_v<T, auc::Password>) {
    return read_password(reader, name);
  } else if constexpr (std::is_enum_v<T>) {
    return reader.choice<T>(name);
  } else if constexpr (std::is_same_v<T, milenage::Constants>) {
    return read_constants(reader, name);
  } else if constexpr (std::is_same_v<T, auc::Amf>) {
    auc::Amf amf{};
    return reader.hex(name, amf) ? std::optional(amf) : std::nullopt;
  } else if constexpr (std::is_same_v<T, std::uint64_t>) {
    return reader.number(name);
  } else if constexpr (std::is_same_v<T, bool>) {
    return reader.flag(name);
  } else if constexpr (std::is_same_v<T, std::string>) {
    return std::optional<std::string>(reader.text(name));
  } else if constexpr (std::is_same_v<T, std::vector<std::string>>) {
    return reader.texts(name);
  } else if constexpr (std::is_same_v<T, auc::Ambr>) {
    return read_ambr(reader, name);
  } else if constexpr (std::is_same_v<T, std::vector<auc::Apn>>) {
    return read_apns(reader, name);
  } else {
    return read_criteria(reader, name);
  }
}

template <class T>
boost::json::value field_to_json(const T& value) {
  if constexpr (std::is_same_v<T, auc::Key>) {
    return json::value(auc::to_hex(value.expose()));
  } else if constexpr (std::is_same_v<T, auc::Password>) {
    return json::value(value.expose());
  } else if constexpr (std::is_enum_v<T>) {
    return json::value(auc::name_of(value));
  } else if constexpr (std::is_same_v<T, milenage::Constants>) {
    json::array constants;
    for (const Block& constant : value.c) {
      constants.emplace_back(auc::to_hex(constant));
    }
    return json::object{{"r", json::array(value.r.begin(), value.r.end())}, {"c", constants}};
  } else if constexpr (std::is_same_v<T, auc::Amf>) {
    return json::value(auc::to_hex(value));
  } else if constexpr (std::is_integral_v<T>) {
    return value;
  } else if constexpr (std::is_same_v<T, std::string>) {
    return value.empty() ? json::value() : json::value(value);
  } else if constexpr (std::is_same_v<T, std::vector<std::string>>) {
    return json::array(value.begin(), value.end());
  } else {
    return to_json(value);
  }
}

}  // namespace

bool is_nested_field(std::string_view name) {
  const auto* const field = std::ranges::find(auc::field_table, name, &auc::FieldSpec::name);
  return field != auc::field_table.end() &&
         std::visit([]<class T>(const auc::Accessor<T>& /*type*/) { return is_nested_json<T>; },
                    field->accessor);
}

void read_subscriber_fields(ObjectReader& reader, auc::SubscriberFields& given) {
  auc::for_each_field([&]<class T>(const auc::FieldSpec& field, const auc::Accessor<T>& accessor) {
    if (std::optional<T> value = read_field<T>(reader, field.name)) {
      given.*accessor.given = std::move(value);
    } else if (accessor.inherit && reader.is_null(field.name)) {
      given.inherited.push_back(field.name);
    } else if (field.has_default && reader.is_null(field.name)) {
      given.*accessor.given = accessor.get(auc::default_subscriber());
    }
  });
}

boost::json::value stored_value(const auc::FieldSpec& field, const auc::Subscriber& subscriber) {
  return std::visit([&](const auto& accessor) { return field_to_json(accessor.get(subscriber)); },
                    field.accessor);
}

boost::json::value shown_value(const auc::FieldSpec& field, const auc::Subscriber& subscriber) {
  return std::visit(
      [&](const auto& accessor) {
        return accessor.derive ? field_to_json(accessor.derive(subscriber))
                               : field_to_json(accessor.get(subscriber));
      },
      field.accessor);
}

}  // namespace quintet::storage

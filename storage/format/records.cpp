#include "storage/format/records.hpp"

#include "auc/subscriber/fields.hpp"
#include "storage/format/format_1.hpp"
#include "storage/format/tags.hpp"

namespace quintet::storage {
namespace {

using auc::FieldSpec;
using auc::Subscriber;
using Exposure = FieldSpec::Exposure;

// A subscriber's secret fields are a tagged record of their own, sealed, under this tag.
constexpr unsigned sealed_tag = 0;
// These are no fields that a user can set, so they have no rows in the table.
constexpr unsigned has_password_tag = 126;
constexpr unsigned key_changes_tag = 127;
constexpr std::size_t max_secret_bytes = 512;
constexpr std::uint64_t forced_bit = auc::max_sqn + 1;
constexpr std::uint64_t removal_mark = forced_bit << 1;

constexpr bool has_distinct_tags() {
  return std::ranges::all_of(auc::field_table, [](const FieldSpec& field) {
    return field.tag == 0 ||
           (field.tag < has_password_tag &&
            std::ranges::count(auc::field_table, field.tag, &FieldSpec::tag) == 1);
  });
}
static_assert(has_distinct_tags(), "two fields have the same tag");

bool is_format_2(std::string_view record) {
  return record.starts_with(format_2_mark);
}

Encoder start_record() {
  return Encoder(std::string(1, format_2_mark));
}

std::string encode_record(const auto& value) {
  Encoder out = start_record();
  write_value(out, value);
  return out.take();
}

auc::Imsi parse_stored_imsi(std::string_view digits) {
  const std::optional<auc::Imsi> imsi = auc::Imsi::parse(digits);
  Decoder::require(imsi.has_value());
  return *imsi;
}

// Returns the data that is authenticated along with a subscriber's sealed keys. It stops them from
// being moved to another subscriber's record, used with a weaker algorithm, or read as another
// format.
std::string associated_data(const Subscriber& subscriber, bool is_tagged) {
  std::string data(auc::Imsi::write_bytes + 2, '\0');
  char* end = subscriber.imsi.write(data.data());
  *end++ = static_cast<char>(subscriber.credentials.algorithm);
  if (is_tagged) {
    *end++ = format_2_mark;
  }
  data.resize(static_cast<std::size_t>(end - data.data()));
  return data;
}

void write_subscriber_fields(Encoder& out, const Subscriber& subscriber, Exposure exposure) {
  auc::for_each_field([&](const FieldSpec& field, const auto& accessor) {
    if (field.tag != 0 && field.exposure == exposure && !has_default_value(accessor, subscriber)) {
      write_field(out, field.tag, accessor.get(subscriber));
    }
  });
}

// A subscriber's credentials have no field that is a text or a list.
enum class Lists { read, skip };

// Returns false if no field with this exposure has the tag.
bool read_subscriber_field(Subscriber& subscriber, Exposure exposure, Lists lists,
                           std::uint64_t tag, std::string_view bytes) {
  const auto* const field = std::ranges::find(auc::field_table, tag, &FieldSpec::tag);
  if (tag == 0 || field == auc::field_table.end() || field->exposure != exposure) {
    return false;
  }
  const auto set = [&]<class T>(const auc::Accessor<T>& accessor) {
    if (lists == Lists::skip && requires(T list) { list.clear(); }) {
      return;
    }
    const T value = read_value<T>(bytes);
    // A number out of its range would make the arithmetic on SQN undefined.
    if constexpr (std::is_same_v<T, std::uint64_t>) {
      Decoder::require(accessor.check == nullptr || accessor.check(value).empty());
    }
    accessor.set(subscriber, value);
  };
  std::visit(set, field->accessor);
  return true;
}

// The buffer has room for the largest secrets from the start, so that it leaves no copy of a key in
// freed memory by growing. It is wiped even if sealing throws.
std::string seal_secrets(const Subscriber& subscriber, Keyring& keyring) {
  std::string buffer;
  buffer.reserve(max_secret_bytes);
  Encoder out(std::move(buffer));
  write_subscriber_fields(out, subscriber, Exposure::secret);
  buffer = out.take();
  Secret<max_secret_bytes> plaintext;
  const std::size_t size =
      buffer.copy(reinterpret_cast<char*>(plaintext.expose().data()), max_secret_bytes);
  wipe(buffer.data(), buffer.size());
  if (size < buffer.size()) {
    throw std::length_error("a subscriber's secret fields are over max_secret_bytes");
  }
  return keyring.seal({plaintext.expose().data(), size}, associated_data(subscriber, true));
}

// Fills in all but the secret fields, and returns those fields still sealed.
std::string_view read_public_fields(std::string_view record, Subscriber& subscriber, Lists lists) {
  if (!is_format_2(record)) {
    return format_1::read_subscriber(record, subscriber);
  }
  std::string_view sealed;
  read_fields(record.substr(1), [&](std::uint64_t tag, std::string_view bytes) {
    if (tag == sealed_tag) {
      sealed = bytes;
      return true;
    }
    if (tag == key_changes_tag) {
      subscriber.key_changes = read_value<std::uint64_t>(bytes);
      return true;
    }
    if (tag == has_password_tag) {
      subscriber.has_password = read_value<bool>(bytes);
      return true;
    }
    return read_subscriber_field(subscriber, Exposure::shown, lists, tag, bytes);
  });
  const auc::Credentials& card = subscriber.credentials;
  Decoder::require(!sealed.empty() && auc::has_res_of(card.algorithm, card.res_bytes));
  return sealed;
}

Subscriber decode_with_keys(auc::Imsi imsi, std::string_view record, Keyring& keyring,
                            Lists lists) {
  Subscriber subscriber{.imsi = imsi};
  const std::string_view sealed = read_public_fields(record, subscriber, lists);
  Secret<max_secret_bytes> buffer;
  const std::optional<ByteView> plaintext =
      keyring.open(sealed, associated_data(subscriber, is_format_2(record)), buffer.expose());
  if (!plaintext) {
    throw StorageError("the sealed keys of subscriber {} are damaged", imsi.text());
  }
  if (is_format_2(record)) {
    read_fields(auc::text_of(*plaintext), [&](std::uint64_t tag, std::string_view bytes) {
      return read_subscriber_field(subscriber, Exposure::secret, lists, tag, bytes);
    });
  } else {
    format_1::read_keys(auc::text_of(*plaintext), subscriber.credentials);
  }
  return subscriber;
}

}  // namespace

std::string encode_subscriber(const Subscriber& subscriber, Keyring& keyring) {
  Encoder out = start_record();
  write_field(out, sealed_tag, seal_secrets(subscriber, keyring));
  write_subscriber_fields(out, subscriber, Exposure::shown);
  if (!subscriber.password.empty()) {
    write_field(out, has_password_tag, true);
  }
  if (subscriber.key_changes > 0) {
    write_field(out, key_changes_tag, subscriber.key_changes);
  }
  return out.take();
}

Subscriber decode_without_keys(auc::Imsi imsi, std::string_view record) {
  Subscriber subscriber{.imsi = imsi};
  read_public_fields(record, subscriber, Lists::read);
  return subscriber;
}

Subscriber decode_subscriber(auc::Imsi imsi, std::string_view record, Keyring& keyring) {
  return decode_with_keys(imsi, record, keyring, Lists::read);
}

auc::Credentials decode_credentials(auc::Imsi imsi, std::string_view record, Keyring& keyring) {
  return decode_with_keys(imsi, record, keyring, Lists::skip).credentials;
}

std::string encode_registrations(const auc::Registrations& registrations) {
  return encode_record(registrations);
}

auc::Registrations decode_registrations(std::string_view record) {
  return is_format_2(record) ? read_value<auc::Registrations>(record.substr(1))
                             : format_1::read_registrations(record);
}

void write_whole(Encoder& out, const Subscriber& subscriber, auc::Force force, Keyring& keyring) {
  out.text(subscriber.imsi.text())
      .number(subscriber.sqn | (force == auc::Force::yes ? forced_bit : 0));
  out.text(encode_subscriber(subscriber, keyring));
  out.text(encode_registrations(subscriber.registrations));
}

void write_removal(Encoder& out, auc::Imsi imsi) {
  out.text(imsi.text()).number(removal_mark);
}

Whole read_whole(Decoder& in, Keyring& keyring) {
  const auc::Imsi imsi = parse_stored_imsi(in.text());
  const std::uint64_t sqn = in.number(0, removal_mark);
  if (sqn == removal_mark) {
    return {.subscriber = {.imsi = imsi}, .is_removed = true};
  }
  const std::string_view record = in.text();
  Whole whole{decode_subscriber(imsi, record, keyring),
              sqn >= forced_bit ? auc::Force::yes : auc::Force::no, record};
  whole.subscriber.sqn = sqn & auc::max_sqn;
  whole.subscriber.registrations = decode_registrations(in.text());
  return whole;
}

void write_retired(Encoder& out, const auc::RetiredCounter& counter) {
  out.bytes(counter.fingerprint).number(counter.sqn).number(counter.ind_bits);
}

auc::RetiredCounter read_retired(Decoder& in) {
  return {in.bytes<sizeof(auc::RetiredCounter::Fingerprint)>(), in.number(0, auc::max_sqn),
          in.number<std::uint8_t>(0, auc::max_ind_bits)};
}

std::string encode_client(const auc::Client& client) {
  return encode_record(client);
}

auc::Client decode_client(std::string_view name, std::string_view record) {
  auc::Client client = is_format_2(record) ? read_value<auc::Client>(record.substr(1))
                                           : format_1::read_client(record);
  client.name = name;
  return client;
}

std::string encode_notice(const auc::Notice& notice) {
  return encode_record(notice);
}

auc::Notice decode_notice(std::string_view record) {
  Decoder::require(is_format_2(record));
  return read_value<auc::Notice>(record.substr(1));
}

}  // namespace quintet::storage

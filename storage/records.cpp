#include "storage/records.hpp"

#include "storage/hss_records.hpp"

namespace quintet::storage {
namespace {

using auc::Credentials;

// K and OPc as texts, and for a card with its own constants r1 to r5 and c1 to c5.
using Plaintext = Secret<2 * (1 + 32) + 5 + 5 * sizeof(Block)>;

// Keys cannot be moved to another subscriber's record, or put under a weaker algorithm.
std::string associated_data(auc::Imsi imsi, const Credentials& credentials) {
  return imsi.text() + static_cast<char>(credentials.algorithm);
}

std::string seal_keys(auc::Imsi imsi, const Credentials& credentials, Keyring& keyring) {
  Plaintext plaintext;
  std::uint8_t* const begin = plaintext.expose().data();
  std::uint8_t* end = begin;
  const auto append = [&](ByteView bytes) { end = std::ranges::copy(bytes, end).out; };
  for (const auc::Key* key : {&credentials.k, &credentials.opc}) {
    *end++ = static_cast<std::uint8_t>(key->size());
    append(key->expose());
  }
  if (credentials.constants) {
    append(credentials.constants->r);
    std::ranges::for_each(credentials.constants->c, append);
  }
  return keyring.seal({begin, end}, associated_data(imsi, credentials));
}

void open_keys(auc::Imsi imsi, std::string_view sealed, Credentials& credentials,
               Keyring& keyring) {
  Plaintext buffer;
  const auto plaintext = keyring.open(sealed, associated_data(imsi, credentials), buffer.expose());
  if (!plaintext) {
    throw StorageError("the sealed keys of subscriber {} are damaged", imsi.text());
  }
  Decoder in(auc::text_of(*plaintext));
  credentials.k = auc::Key(auc::bytes_of(in.text()));
  credentials.opc = auc::Key(auc::bytes_of(in.text()));
  if (!in.rest().empty()) {
    milenage::Constants constants{.r = in.bytes<5>()};
    std::ranges::generate(constants.c, [&] { return in.bytes<16>(); });
    credentials.constants = std::make_shared<milenage::Constants>(constants);
  }
}

Credentials decode_settings(Decoder& in) {
  Credentials credentials;
  credentials.algorithm = in.choice<auc::Algorithm>();
  credentials.enabled = in.flag();
  credentials.amf = in.bytes<2>();
  credentials.scheme.ind_bits = in.number<std::uint8_t>(0, auc::max_ind_bits);
  credentials.scheme.delta = in.number(1, auc::max_sqn);
  credentials.res_bytes = in.number<std::uint8_t>(0, UINT8_MAX);
  credentials.keccak_iterations = in.number<std::uint8_t>(1, UINT8_MAX);
  Decoder::require(auc::has_res_of(credentials.algorithm, credentials.res_bytes));
  return credentials;
}

}  // namespace

std::string encode_subscriber(const auc::Subscriber& subscriber, Keyring& keyring) {
  const Credentials& credentials = subscriber.credentials;
  const auc::Profile& profile = subscriber.profile;
  return Encoder()
      .choice(credentials.algorithm)
      .flag(credentials.enabled)
      .bytes(credentials.amf)
      .number(credentials.scheme.ind_bits)
      .number(credentials.scheme.delta)
      .number(credentials.res_bytes)
      .number(credentials.keccak_iterations)
      .text(seal_keys(subscriber.imsi, credentials, keyring))
      .text(profile.name)
      .text(profile.msisdn)
      .text(profile.iccid)
      .text(profile.impi)
      .texts(profile.impu)
      .text(encode_service(profile.service))
      .take();
}

auc::Subscriber decode_without_keys(auc::Imsi imsi, std::string_view record) {
  Decoder in(record);
  auc::Subscriber subscriber{.imsi = imsi, .credentials = decode_settings(in)};
  in.text();  // the sealed keys
  auc::Profile& profile = subscriber.profile;
  profile.name = in.text();
  profile.msisdn = in.text();
  profile.iccid = in.text();
  profile.impi = in.text();
  profile.impu = in.texts();
  profile.service = decode_service(in.text());
  return subscriber;
}

Credentials decode_credentials(auc::Imsi imsi, std::string_view record, Keyring& keyring) {
  Decoder in(record);
  Credentials credentials = decode_settings(in);
  open_keys(imsi, in.text(), credentials, keyring);
  return credentials;
}

auc::Subscriber decode_subscriber(auc::Imsi imsi, std::string_view record, Keyring& keyring) {
  auc::Subscriber subscriber = decode_without_keys(imsi, record);
  subscriber.credentials = decode_credentials(imsi, record, keyring);
  return subscriber;
}

void write_whole(Encoder& out, const auc::Subscriber& subscriber, Keyring& keyring) {
  out.text(subscriber.imsi.text()).number(subscriber.sqn);
  out.text(encode_subscriber(subscriber, keyring)).text(encode_whereabouts(subscriber.whereabouts));
}

auc::Subscriber read_whole(Decoder& in, Keyring& keyring, std::string_view& record) {
  const std::optional<auc::Imsi> imsi = auc::Imsi::parse(in.text());
  Decoder::require(imsi.has_value());
  const auc::Sqn sqn = in.number(0, auc::max_sqn);
  record = in.text();
  auc::Subscriber subscriber = decode_subscriber(*imsi, record, keyring);
  subscriber.sqn = sqn;
  subscriber.whereabouts = decode_whereabouts(in.text());
  return subscriber;
}

std::string encode_client(const auc::Client& client) {
  return Encoder()
      .choice(client.role)
      .bytes(client.token_hash)
      .number(client.ind)
      .number(client.rate ? *client.rate + 1 : 0)
      .texts(client.imsi_prefixes)
      .list(client.types, &Encoder::choice<auc::VectorType>)
      .take();
}

auc::Client decode_client(std::string_view name, std::string_view record) {
  Decoder in(record);
  auc::Client client{.name = std::string(name)};
  client.role = in.choice<auc::Role>();
  client.token_hash = in.bytes<32>();
  client.ind = in.number<std::uint32_t>();
  if (const std::uint64_t rate = in.number(); rate > 0) {
    client.rate = rate - 1;
  }
  client.imsi_prefixes = in.texts();
  client.types = in.list(&Decoder::choice<auc::VectorType>);
  return client;
}

}  // namespace quintet::storage

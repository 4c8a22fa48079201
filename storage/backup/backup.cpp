#include "storage/backup/backup.hpp"

#include <ctime>
#include <future>

#include "auc/crypto/sha256.hpp"
#include "auc/store/store.hpp"
#include "storage/format/home_network_record.hpp"
#include "storage/format/records.hpp"
#include "storage/format/tagged.hpp"

namespace quintet::storage {
namespace {

using auc::Result;
using auc::Subscriber;

constexpr std::string_view magic = "quintet backup ";
constexpr std::uint64_t version = 2;
// From version 2 on, each field of a sealed frame has one of these tags. The last frame has
// the end tag, so that no frame can be cut off unnoticed.
constexpr unsigned client_tag = 1;
constexpr unsigned subscriber_tag = 2;
constexpr unsigned retired_tag = 3;
constexpr unsigned end_tag = 4;
constexpr unsigned home_network_tag = 5;
constexpr std::size_t frame_subscribers = 1000;
constexpr std::size_t frame_retired = 10'000;
constexpr std::size_t max_frame_bytes = 128 << 20;

std::string frame(std::string_view content) {
  std::string bytes;
  for (int shift = 24; shift >= 0; shift -= 8) {
    bytes += static_cast<char>(content.size() >> shift);
  }
  return bytes.append(content);
}

std::string hash_of(std::string_view header) {
  return std::string(auc::text_of(auc::Sha256().update(auc::bytes_of(header)).finish()));
}

// Returns the data that is authenticated along with a frame. It makes the frame valid only in its
// own file, at its own position and under its own format version.
std::string associated_data(const std::string& header_hash, std::size_t number,
                            std::uint64_t file_version = version) {
  return header_hash + std::to_string(number) +
         (file_version == 1 ? "" : fmt::format(" of format {}", file_version));
}

auc::Client read_named_client(Decoder& in) {
  const std::string_view name = in.text();
  return decode_client(name, in.text());
}

// The card may have been given vectors since the backup was made, so its counter skips past them.
// It keeps half of the SEQs that it has left, because no resync would give it those back.
auc::Sqn after_restore(auc::Sqn sqn, const auc::SqnScheme& scheme) {
  return scheme.skip(sqn, std::min(scheme.scaled(auc::lost_writes_jump), scheme.seq_left(sqn) / 2));
}

[[noreturn]] void refuse_damaged() {
  throw StorageError("the backup is damaged or has been altered; use another copy");
}

void require(const Result<>& result) {
  if (!result) {
    throw StorageError("{}", result.error().detail);
  }
}

template <class T>
void replace_in(auc::Store& store, auto update, const T& value) {
  std::promise<Result<>> stored;
  const auto edit = [&](T& old) {
    old = value;
    return Result<>();
  };
  (store.*update)(edit, [&](const Result<>& result) { stored.set_value(result); });
  require(stored.get_future().get());
}

}  // namespace

BackupWriter::BackupWriter(std::shared_ptr<auc::Snapshot> snapshot, MasterKey master)
    : snapshot_(std::move(snapshot)),
      master_(std::move(master)),
      keyring_(snapshot_->fingerprint_key()) {}

std::string BackupWriter::start() {
  const std::string header = Encoder()
                                 .number(std::time(nullptr))
                                 .number(snapshot_->subscriber_count())
                                 .text(keyring_.wrap(master_))
                                 .take();
  header_hash_ = hash_of(header);
  Encoder out;
  for (const auc::Client& client : snapshot_->clients()) {
    out.number(client_tag).nested([&] { out.text(client.name).text(encode_client(client)); });
  }
  out.number(home_network_tag).text(encode_home_network(snapshot_->home_network(), keyring_));
  return fmt::format("{}{}\n{}{}", magic, version, frame(header), sealed_frame(out.take()));
}

std::string BackupWriter::sealed_frame(const std::string& plaintext) {
  return frame(keyring_.seal(auc::bytes_of(plaintext), associated_data(header_hash_, frames_++)));
}

void BackupWriter::next(auc::Done<std::string> done) {
  if (!snapshot_ || frames_ == 0) {
    return done(snapshot_ ? start() : "");
  }
  if (has_all_subscribers_) {
    return next_retired(std::move(done));
  }
  snapshot_->next(frame_subscribers,
                  [self = shared_from_this(), done = std::move(done)](const auto& found) mutable {
                    if (found && found->empty()) {
                      self->has_all_subscribers_ = true;
                      return self->next_retired(std::move(done));
                    }
                    done(found.map([&](const std::vector<Subscriber>& subscribers) {
                      Encoder out;
                      for (const Subscriber& subscriber : subscribers) {
                        out.number(subscriber_tag).nested([&] {
                          write_whole(out, subscriber, auc::Force::no, self->keyring_);
                        });
                      }
                      return self->sealed_frame(out.take());
                    }));
                  });
}

void BackupWriter::next_retired(auc::Done<std::string> done) {
  snapshot_->next_retired(
      frame_retired, [self = shared_from_this(), done = std::move(done)](const auto& found) {
        done(found.map([&](const std::vector<auc::RetiredCounter>& counters) {
          Encoder out;
          if (counters.empty()) {
            self->snapshot_.reset();
            return self->sealed_frame(out.number(end_tag).text("").take()) + frame("");
          }
          for (const auc::RetiredCounter& counter : counters) {
            out.number(retired_tag).nested([&] { write_retired(out, counter); });
          }
          return self->sealed_frame(out.take());
        }));
      });
}

std::optional<std::string> BackupFrames::take_any() {
  std::size_t size = 0;
  for (const char byte : std::string_view(unread_).substr(0, 4)) {
    size = size << 8 | static_cast<std::uint8_t>(byte);
  }
  if (size > max_frame_bytes || (has_ended_ && !unread_.empty())) {
    refuse_damaged();
  }
  if (unread_.size() < 4 + size) {
    return std::nullopt;
  }
  std::string content = unread_.substr(4, size);
  unread_.erase(0, 4 + size);
  has_ended_ = content.empty();
  return has_ended_ ? take_any() : content;
}

std::optional<std::string> BackupFrames::take() {
  if (!has_version_) {
    constexpr std::size_t longest_line = 30;
    const std::size_t end = unread_.find('\n');
    if (!magic.starts_with(std::string_view(unread_).substr(0, magic.size())) ||
        std::min(end, unread_.size()) > longest_line) {
      throw StorageError("the file is not a backup of Quintet");
    }
    if (end == std::string::npos) {
      return std::nullopt;
    }
    const std::string given = unread_.substr(magic.size(), end - magic.size());
    if (auc::parse_number(given) > version) {
      throw StorageError(
          "the backup has format {}, which is newer than the format {} that this quintet reads; "
          "upgrade quintet",
          given, version);
    }
    header_.version = auc::parse_number(given).value_or(0);
    if (header_.version == 0 || given != std::to_string(header_.version)) {
      refuse_damaged();
    }
    unread_.erase(0, end + 1);
    has_version_ = true;
  }
  std::optional<std::string> content = take_any();
  if (content && header_.hash.empty()) {
    Decoder in(*content);
    header_ = {in.number<std::int64_t>(), in.number(), in.string(), hash_of(*content),
               header_.version};
    content = take_any();
  }
  frames_ += content ? 1 : 0;
  return content;
}

void BackupFrames::require_end() const {
  if (!has_ended_) {
    throw StorageError("the backup is cut short or damaged; use a whole copy");
  }
}

double BackupFrames::progress() const {
  return std::min(1.0, static_cast<double>(frames_ * frame_subscribers) /
                           static_cast<double>(header_.subscriber_count + 3 * frame_subscribers));
}

BackupReader::BackupReader(const Descriptor& file, const MasterKey& master) : file_(file) {
  const std::optional<std::string> first = next_sealed();
  if (!first) {
    refuse_damaged();
  }
  keyring_ = Keyring::unwrap(header().keyring, master);
  if (!keyring_) {
    throw StorageError(
        "the backup is under another master key, or is damaged; name the key that the server had "
        "then in --master-key-file");
  }
  const std::string plaintext = open(*first);
  if (header().version == 1) {
    clients_ = Decoder(plaintext).list(read_named_client);
  } else {
    read_fields(plaintext, [&](std::uint64_t tag, std::string_view bytes) {
      if (Decoder in(bytes); tag == client_tag) {
        clients_.push_back(read_named_client(in));
      } else if (tag == home_network_tag) {
        home_network_ = decode_home_network(bytes, *keyring_);
      }
      return tag == client_tag || tag == home_network_tag;
    });
  }
}

struct BackupReader::Part {
  std::vector<auc::StagedSubscriber> subscribers;
  std::vector<auc::RetiredCounter> retired;
  bool is_last = false;
};

BackupReader::Part BackupReader::part_in(std::string_view plaintext) {
  Part part;
  const auto add_subscriber = [&](Decoder& in) {
    Subscriber subscriber = read_whole(in, *keyring_).subscriber;
    subscriber.sqn = after_restore(subscriber.sqn, subscriber.credentials.scheme);
    part.subscribers.push_back({std::move(subscriber)});
  };
  if (header().version == 1) {
    for (Decoder in(plaintext); !in.rest().empty();) {
      add_subscriber(in);
    }
    return part;
  }
  read_fields(plaintext, [&](std::uint64_t tag, std::string_view bytes) {
    if (Decoder in(bytes); tag == subscriber_tag) {
      add_subscriber(in);
    } else if (tag == retired_tag) {
      auc::RetiredCounter& counter = part.retired.emplace_back(read_retired(in));
      counter.sqn = after_restore(counter.sqn, {counter.ind_bits});
    }
    part.is_last = tag == end_tag;
    return tag >= subscriber_tag && tag <= end_tag;
  });
  return part;
}

// Reads the next sealed frame from the file. It returns nullopt after the last one.
std::optional<std::string> BackupReader::next_sealed() {
  std::optional<std::string> sealed = frames_.take();
  for (std::string bytes; !sealed && !(bytes = file_.read_some()).empty();
       sealed = frames_.take()) {
    frames_.append(bytes);
  }
  if (!sealed) {
    frames_.require_end();
  }
  return sealed;
}

std::string BackupReader::open(const std::string& sealed) {
  std::vector<std::uint8_t> buffer(sealed.size());
  const auto plaintext =
      keyring_->open(sealed, associated_data(header().hash, opened_++, header().version), buffer);
  if (!plaintext) {
    refuse_damaged();
  }
  return std::string(auc::text_of(*plaintext));
}

void BackupReader::restore_to(auc::Store& store, const Progress& progress) {
  const std::unique_ptr<auc::Transaction> transaction = store.begin();
  std::size_t count = 0;
  bool has_ended = false;
  while (const std::optional<std::string> sealed = next_sealed()) {
    Part part = part_in(open(*sealed));
    count += part.subscribers.size();
    has_ended = part.is_last;
    require(part.retired.empty() ? transaction->stage(std::move(part.subscribers))
                                 : transaction->restore_retired(part.retired));
    progress(frames_.progress() / 2);
  }
  // Otherwise frames were removed from the file's end.
  if (count != header().subscriber_count || (header().version > 1 && !has_ended)) {
    refuse_damaged();
  }
  require(transaction->commit([&](std::size_t done) {
    progress(0.5 + static_cast<double>(done) / static_cast<double>(2 * count));
  }));
  replace_in(store, &auc::Store::update_clients, clients_);
  replace_in(store, &auc::Store::update_home_network, home_network_);
}

}  // namespace quintet::storage

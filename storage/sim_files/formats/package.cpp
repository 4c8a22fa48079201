#include "storage/sim_files/formats/package.hpp"

#include <zip.h>

#include "storage/sim_files/options.hpp"
#include "storage/sim_files/unicode.hpp"

namespace quintet::sims {
namespace {

// A small step lets the thread give way often. Each step searches the unfinished element again, so
// the steps grow while that does.
constexpr std::size_t least_step = 8 << 10;
constexpr std::size_t largest_step = 256 * 1024;
constexpr std::size_t max_element_bytes = 4 << 20;

[[noreturn]] void refuse_too_large() {
  throw Refusal(
      {auc::Code::too_large,
       fmt::format(
           "the .xlsx unpacks to more than the limit of {} MiB; save it as CSV, or split it",
           max_file_bytes >> 20)});
}

// Decompresses one file of the archive, a step at a time.
class Part {
 public:
  Part(zip* archive, const std::string& name)
      : file_(zip_fopen(archive, name.c_str(), ZIP_FL_NOCASE), zip_fclose) {
    zip_stat_t status{};
    if (!file_ || zip_stat(archive, name.c_str(), ZIP_FL_NOCASE, &status) != 0) {
      refuse_damaged_workbook();
    }
    size_ = status.size;
  }

  // Appends the next decompressed bytes to `text`. Returns false at the end of the part.
  bool append_to(std::string& text) {
    const std::size_t before = text.size();
    const std::size_t step = std::clamp(before, least_step, largest_step);
    text.resize(before + step);
    const zip_int64_t got = zip_fread(file_.get(), &text[before], step);
    // The size that was checked against the limit is only what the archive declares, so a part that
    // turns out to be larger is refused.
    if (got < 0 || (read_ += got) > size_) {
      refuse_damaged_workbook();
    }
    if (before > max_element_bytes) {
      throw Refusal({auc::Code::too_large, "the .xlsx has a row or a cell of more than 4 MiB"});
    }
    text.resize(before + got);
    return got > 0;
  }

  double progress() const { return static_cast<double>(read_) / static_cast<double>(size_); }

 private:
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file_;
  std::uint64_t size_ = 0;
  std::uint64_t read_ = 0;
};

struct StartTag {
  std::string_view prefix;  // The namespace prefix, including its colon.
  std::size_t end;
  bool is_empty;
};

std::optional<StartTag> find_start_tag(std::string_view xml, std::string_view name) {
  for (std::size_t open = xml.find('<'); open != std::string::npos;) {
    const std::size_t close = xml.find('>', open);
    if (close == std::string::npos) {
      break;
    }
    const std::string_view tag =
        xml.substr(open + 1, xml.find_first_of(" \t\r\n/>", open + 1) - open - 1);
    if (const std::size_t local = tag.find(':') + 1; tag.substr(local) == name) {
      return StartTag{tag.substr(0, local), close + 1, xml[close - 1] == '/'};
    }
    open = xml.find('<', close);
  }
  return std::nullopt;
}

}  // namespace

void refuse_damaged_workbook() {
  refuse("the .xlsx is damaged or cut short; open it and save it again, or save it as CSV");
}

std::string_view local_name(const char* name) {
  const std::string_view whole = name;
  return whole.substr(whole.find(':') + 1);
}

Package::Package(std::string_view file, const Options& options)
    : options_(options), archive_(nullptr, zip_discard) {
  zip_source_t* const source = zip_source_buffer_create(file.data(), file.size(), 0, nullptr);
  archive_.reset(source ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr);
  if (!archive_) {
    zip_source_free(source);
    refuse_damaged_workbook();
  }
  std::uint64_t bytes_left = max_file_bytes;
  for (zip_int64_t i = 0; i < zip_get_num_entries(archive_.get(), 0); ++i) {
    zip_stat_t status{};
    zip_stat_index(archive_.get(), i, 0, &status);
    if (status.size > bytes_left) {
      refuse_too_large();
    }
    bytes_left -= status.size;
  }
}

bool Package::has(const std::string& part) const {
  return zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

void Package::for_each(const std::string& part, std::string_view parent, std::string_view child,
                       const Take& take) const {
  Part source(archive_.get(), part);
  std::string xml;
  std::optional<StartTag> start;
  while (!start) {
    if (!source.append_to(xml)) {
      refuse_damaged_workbook();
    }
    start = find_start_tag(xml, parent);
  }
  const std::string parent_end = fmt::format("</{}{}>", start->prefix, parent);
  const std::string child_end = fmt::format("</{}{}>", start->prefix, child);
  xml.erase(0, start->end);

  for (bool is_last = start->is_empty; !is_last;) {
    stop_if_unwanted(options_);
    std::size_t size = xml.find(parent_end);
    is_last = size != std::string::npos;
    if (!is_last) {
      const std::size_t last_child = xml.rfind(child_end);
      size = last_child == std::string::npos ? 0 : last_child + child_end.size();
    }
    pugi::xml_document children;
    constexpr unsigned options =
        pugi::parse_default | pugi::parse_fragment | pugi::parse_ws_pcdata_single;
    if (!is_utf8({xml.data(), size}) ||
        !children.load_buffer(xml.data(), size, options, pugi::encoding_utf8)) {
      refuse_damaged_workbook();
    }
    for (const pugi::xml_node node : children) {
      if (local_name(node.name()) == child) {
        take(node, source.progress());
        stop_if_unwanted(options_);
      }
    }
    xml.erase(0, size);
    if (!is_last && !source.append_to(xml)) {
      refuse_damaged_workbook();
    }
  }
  // The rest is read too, because libzip verifies the checksum only at the end of a part.
  for (xml.clear(); source.append_to(xml); xml.clear()) {
  }
}

}  // namespace quintet::sims

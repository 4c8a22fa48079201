#include "storage/backup/backup.hpp"

#include "api/cli/commands/commands.hpp"
#include "api/cli/io/output.hpp"
#include "api/cli/io/progress_bar.hpp"
#include "api/cli/io/remote.hpp"

namespace quintet::cli {
namespace {

void back_up(const Arguments& arguments) {
  const std::string path = arguments.text("file");
  storage::PrivateFile file(path == "-" ? "/dev/stdout" : path);
  storage::BackupFrames frames;
  {
    ProgressBar bar;
    send(arguments, "GET", "/v1/backup", "", [&](std::string_view bytes) {
      file.append(bytes);
      frames.append(bytes);
      while (frames.take()) {
        bar.show("copying", frames.progress());
      }
    });
  }
  frames.require_end();
  file.commit();
  const std::size_t count = frames.header().subscriber_count;
  if (path != "-") {
    report(arguments, {{"file", path}, {"subscribers", count}}, [&] {
      fmt::print("Backed up {} to {}. To restore it you need the server's master key.\n",
                 auc::counted(count, "subscriber"), printable(path));
    });
  }
}

}  // namespace

Command backup_command() {
  const std::vector<Flag> file{{"file", "FILE", "Where to; - for stdout", Flag::positional}};
  return {"backup", "Copy a running server's store into one sealed file",
          "  quintet backup lab.backup", file + remote_flags(), back_up};
}

}  // namespace quintet::cli

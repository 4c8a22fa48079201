// This is bin/quintet in the archive, the image and the Debian package. It starts the real program
// with the bundled C library and its loader, so nothing depends on the system's own.
//
// A program's loader cannot be named relative to the program, and an empty system has no shell for
// a script. So this is a small program, which is linked statically.
#include <array>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include <sys/auxv.h>
#include <unistd.h>

// NOLINTBEGIN(concurrency-mt-unsafe): there is only one thread
namespace {

// Where /proc is not mounted, the name that the program was started by serves instead.
std::string own_folder() {
  std::array<char, PATH_MAX> path{};
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  const auto* const started_as = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  if (realpath("/proc/self/exe", path.data()) == nullptr &&
      realpath(started_as, path.data()) == nullptr) {
    return ".";
  }
  const std::string file = path.data();
  return file.substr(0, file.rfind('/'));
}

// The bundled OpenSSL looks for the system's CAs only where Debian keeps them.
void find_system_cas() {
  if (access("/usr/lib/ssl/certs", R_OK) == 0) {
    return;
  }
  for (const char* const file :
       {"/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt",
        "/etc/ssl/ca-bundle.pem", "/etc/ssl/cert.pem"}) {
    if (access(file, R_OK) == 0) {
      setenv("SSL_CERT_FILE", file, 0);
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  const std::string bundle = own_folder() + "/../lib/quintet";
  setenv("GCONV_PATH", (bundle + "/gconv").c_str(), 1);  // An import converts encodings with these.
  find_system_cas();

  // Both files have our name, so that `pgrep quintet` and `pgrep -f "quintet serve"` find the
  // process.
  const std::string loader = bundle + "/quintet";
  const std::string program = bundle + "/program/quintet";
  std::vector<const char*> words{loader.c_str(), "--inhibit-cache", "--library-path",
                                 bundle.c_str(), "--argv0",         "quintet",
                                 program.c_str()};
  words.insert(words.end(), argv + (argc > 0 ? 1 : 0), argv + argc);
  words.push_back(nullptr);
  execv(loader.c_str(), const_cast<char* const*>(words.data()));
  std::perror(("quintet: bin/ needs lib/ beside it; cannot run " + loader).c_str());
  return 127;
}
// NOLINTEND(concurrency-mt-unsafe)

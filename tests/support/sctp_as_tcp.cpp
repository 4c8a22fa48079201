// A library to preload into osmo-msc. That insists on listening for SGs over SCTP, which many
// kernels lack, and no test connects to that socket. So it gets a TCP socket instead.
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

extern "C" int socket(int domain, int type, int protocol) noexcept {
  return static_cast<int>(
      syscall(SYS_socket, domain, type, protocol == IPPROTO_SCTP ? IPPROTO_TCP : protocol));
}

extern "C" int setsockopt(int fd, int level, int optname, const void* optval,
                          socklen_t optlen) noexcept {
  return level == IPPROTO_SCTP
             ? 0
             : static_cast<int>(syscall(SYS_setsockopt, fd, level, optname, optval, optlen));
}

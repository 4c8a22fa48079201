# shellcheck shell=bash
# What the manual's commands meet in sandbox.sh, which has no systemd and no network.
[[ -d /run/overlay ]]

sudo() {
  if [[ $1 == -u ]]; then (cd / && runuser -u "$2" -- "${@:3}"); else "$@"; fi
}

# The tests' own packages are installed already.
apt-get() {
  dpkg-query --show "${@:2}" >/dev/null
}

apt() {
  dpkg --install "$2" && systemctl start quintet
}

systemctl() {
  case "$*" in
    "start quintet")
      # shellcheck disable=SC2046
      (setpriv --reuid quintet --regid quintet --clear-groups $(sed -n 's/^ExecStart=//p' /lib/systemd/system/quintet.service) &
        echo $! >/run/quintet.pid && await_listener)
      ;;
    "stop quintet") builtin kill "$(</run/quintet.pid)" && flock /var/lib/quintet true ;;
    "reload quintet") builtin kill -HUP "$(</run/quintet.pid)" ;;
  esac
}

start_postgres() {
  mount -t tmpfs none /etc/postgresql && mount -t tmpfs none /var/lib/postgresql
  pg_createcluster --start "$(find /usr/lib/postgresql -mindepth 1 -maxdepth 1 -printf '%f\n' | sort -n | tail -1)" main
}

# A person would see that a program has started or stopped before typing the next command.
await_listener() {
  until ss --no-header --listening --tcp --udp --processes | grep -q "pid=$!,"; do
    builtin kill -0 $!
    sleep 0.05
  done
  if [[ $(</proc/$!/comm) == traefik ]]; then sleep 3; else sleep 0.3; fi
}

kill() {
  builtin kill "$@" || return
  [[ $1 == -* ]] || wait "$@" || true
}

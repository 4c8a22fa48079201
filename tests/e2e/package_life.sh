#!/usr/bin/env bash
# Installs, uses, upgrades and purges the package. It must run in sandbox.sh.
#
#   package_life.sh DEB PKI
set -euxo pipefail
[[ -d /run/overlay ]]
deb=$1 pki=$2 scratch=/var/tmp
cd /

# As systemd would, it waits to be told that the server is ready.
start() {
  local command
  read -ra command < <(sed -n 's/^ExecStart=//p' /lib/systemd/system/quintet.service)
  server=$(/usr/bin/python3 - "${command[@]}" <<'PYTHON'
import socket, subprocess, sys
listener = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
listener.bind("\0notify")
listener.settimeout(30)
options = dict(user="quintet", group="quintet", extra_groups=[], stdout=sys.stderr)
print(subprocess.Popen(sys.argv[1:], env={"NOTIFY_SOCKET": "@notify"}, **options).pid)
assert listener.recv(99) == b"READY=1"
PYTHON
  )
}

stop() {
  kill "$server"
  flock /var/lib/quintet true
}

dpkg --install --force-confmiss "$deb"
systemd-analyze verify quintet.service
systemd-analyze security --offline=true --threshold=20 quintet.service
[[ -L /etc/systemd/system/multi-user.target.wants/quintet.service ]]
start
quintet subscriber add 001010000000042 --k 8baf473f2f8fd09487cccbd7097c6862 --op 11111111111111111111111111111111
quintet backup "$scratch/backup"
stop

# Root's commands leave files that the service can read.
mv /var/lib/quintet/db "$scratch/"
quintet restore "$scratch/backup"
quintet rotate-key
[[ -z $(find /var/lib/quintet ! -user quintet) ]]

# The command line follows the service's settings, even to a certificate without its address.
install -o quintet -m 0600 "$pki"/server.{pem,key} /etc/quintet/
printf '%s\n' 'listen = "127.0.0.9:8743"' 'tls-cert = "/etc/quintet/server.pem"' \
  'tls-key = "/etc/quintet/server.key"' >>/etc/quintet/quintet.toml
dpkg --install "$deb"
start
quintet subscriber list | grep 001010000000042
stop

dpkg --purge quintet
[[ ! -e /usr/bin/quintet && -s /var/lib/quintet/master.key ]]
dpkg --install "$deb"
start
quintet vectors 001010000000042
stop

#!/usr/bin/env bash
# Runs a command on what looks like a machine of its own. What it writes to the system goes to an
# overlay, it has only a loopback network, and its processes end when it does.
#
#   sandbox.sh COMMAND...
set -euo pipefail
if (($$ != 1)) || [[ $1 != --inside ]]; then
  exec unshare --mount --net --pid --fork --kill-child --mount-proc "$0" --inside "$@"
fi

mount -t tmpfs run /run # so that no systemd is seen
for top in etc tmp usr var; do
  mkdir -p /run/overlay/$top{,.work}
  mount -t overlay overlay -o lowerdir=/$top,upperdir=/run/overlay/$top,workdir=/run/overlay/$top.work /$top
done
chmod 1777 /tmp
cd "$PWD" # The working folder may be under one of those mounts.
rm -rf /var/lib/quintet /etc/quintet
ip link set lo up
"${@:2}"

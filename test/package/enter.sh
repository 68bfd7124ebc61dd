#!/bin/sh
# Runs a command as an ordinary user in another system, which sees nothing of this one but Node, npm,
# a project (as /srv) and a folder for /tmp. Start it under `unshare --mount`, as root.
set -eu
system=$1 user=$2 node=$3 npm=$4 project=$5 tmp=$6
shift 6
mkdir -p "$system/usr/local/lib/node_modules/npm" "$system/home/user"
touch "$system/usr/local/bin/node"
for tool in npm npx; do ln -sf "../lib/node_modules/npm/bin/$tool-cli.js" "$system/usr/local/bin/$tool"; done
chown "$user" "$project" "$tmp"
mount --bind "$node" "$system/usr/local/bin/node"
mount --bind "$npm" "$system/usr/local/lib/node_modules/npm"
mount --bind "$project" "$system/srv"
mount --bind "$tmp" "$system/tmp"
mount --rbind /dev "$system/dev"
mount -t proc proc "$system/proc"
# The home belongs to root, so the user cannot write to it.
exec chroot --userspec="$user:$user" "$system" \
  env -i -C /srv HOME=/home/user PATH=/usr/local/bin:/usr/bin:/bin G_DEBUG=fatal-warnings "$@"

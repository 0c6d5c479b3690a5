#!/bin/bash
# The emulation example and BIRD agree over a point-to-point link, also after either has crashed.
# $1 is the folder of the programs. This file isolates the run, and ospf-bird-steps.sh is the run.
set -euo pipefail
bin=$(realpath "$1")
tests=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
PATH=$PATH:/usr/sbin:/sbin

skip() {
    echo "$*, so OSPF was not tried against BIRD"
    exit 77
}

for tool in bird birdc ip ping unshare nsenter; do
    command -v $tool >/dev/null || skip "$tool is not installed"
done
[[ $(bird --version 2>&1) != *"version 1."* ]] || skip "BIRD is older than version 2"

# When the first process of a PID namespace ends, so do all others, and their networks with them.
isolate=(unshare --net --pid --fork --kill-child)
probe='ip link add type veth && ip link set lo up && ip address add fd00::1 dev lo'
if ! "${isolate[@]}" sh -c "$probe" 2>/dev/null; then
    isolate+=(--map-root-user)
    error=$("${isolate[@]}" sh -c "$probe" 2>&1) ||
        skip "network namespaces with veth and IPv6 cannot be made here ($error)"
fi

work=$(mktemp -d)
# unshare ignores gentler signals.
trap 'jobs -pr | xargs -r kill -KILL; wait; rm -rf "$work"' EXIT
cd "$work"

# File descriptor 8 keeps the first network namespace, while the steps run in a second.
"${isolate[@]}" bash -c 'exec unshare --net "$@" 8</proc/self/ns/net' - \
    bash "$tests/ospf-bird-steps.sh" "$bin" "$tests/../examples" &
wait $!

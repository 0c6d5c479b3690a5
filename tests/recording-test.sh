#!/bin/bash
# The scenario program's progress, and writes that fail in mid-run. $1 is the folder of the programs.
set -euo pipefail
program=$(realpath "$1/rustmanet-scenario")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
fail() { echo "FAIL: $*" >&2 && exit 1; }

small=(--nodes=5 --width=200 --height=200 --radio=lossy --warmup=8 --duration=10)
measures() { "$program" "${small[@]}" "$@" | grep -o '"sent".*"cpu_s"'; }

# Asking for progress changes no frame and no figure.
quiet=$(unset RUSTMANET_PROGRESS && measures --pcap=quiet 2>err)
[[ ! -s err ]] || fail "nobody asked for $(cat err)"
[[ $(RUSTMANET_PROGRESS=1 measures --pcap=watched 2>err) == "$quiet" ]] || fail "watching changed the run"
grep -qx 'rustmanet-progress 0 10' err || fail "no progress in $(cat err)"
for node in 0 1 2 3 4; do
    cmp {quiet,watched}-$node-0.pcap
done

# is_cut_off BYTES FLAG: with files limited to that size, the run fails, and prints no result.
is_cut_off() {
    if (trap '' XFSZ && prlimit --core=0 --fsize="$1" "$program" "${small[@]}" "$2" 2>&1) | cat >out; then
        fail "$2 was cut off after $1 bytes, and the run succeeded"
    fi
    # An ns-3 with asserts stops by itself at the next frame of a capture.
    grep -q 'is cut off, because a write failed\|m_file.good' out || fail "$2: no cause in $(cat out)"
    ! grep -q '"sent"' out || fail "$2 was cut off, and the run gave a result"
}

largest=$(stat --format=%s quiet-*.pcap | sort -n | tail -n 1)
# The file's header alone is a valid capture.
for bytes in 24 $((largest / 2)) $((largest - 1)); do
    is_cut_off "$bytes" --pcap=cut
done
if [[ $("$program" --mode=version) == *'"netanim": true'* ]]; then
    measures --netanim=whole.xml >/dev/null
    size=$(stat --format=%s whole.xml)
    for bytes in 24 $((size / 2)) $((size - 1)); do
        is_cut_off "$bytes" --netanim=cut.xml
    done
fi

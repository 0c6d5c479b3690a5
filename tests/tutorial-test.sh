#!/usr/bin/env bash
# The diffs of docs/tutorial.md apply to today's source, and the test that they add passes.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
# One copy serves the builds for every ns-3, so that cargo finds most of its work done.
work=$root/build/tutorial
mkdir -p "$work"
exec 9>"$work/lock"
flock 9

rm -rf "$work/source"
mkdir "$work/source"
cd "$work/source"
tar -C "$root" -c --exclude=target --exclude=corpus Cargo.toml Cargo.lock rust fuzz | tar -x
# shellcheck disable=SC2016 # The backquotes are Markdown's.
sed -n '/^```diff$/,/^```$/p' "$root/docs/tutorial.md" | grep -v '^```' | patch -p1 --fuzz=0

CARGO_TARGET_DIR=$work/target CARGO_PROFILE_DEV_OPT_LEVEL=0 \
    cargo test --quiet -p rustmanet-testnet --test sticky | tee "$work/output"
grep -q '^test result: ok. 2 passed' "$work/output"

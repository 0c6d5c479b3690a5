#!/usr/bin/env bash
# The docs have every attribute and trace source, quote the example as it is, and link only to files
# that exist. With RUSTMANET_REWRITE=1 this writes the tables of docs/settings.md anew.
set -euo pipefail
cd "$(dirname "$0")/.."
command=${CARGO_TARGET_DIR:-target}/release/rustmanet
status=0

settings=$(
    sed '/^## /,$d' docs/settings.md
    RUSTMANET_PROGRAMS=$1 "$command" protocols --markdown | sed '/^## ns3-/,$d'
)
[[ -z ${RUSTMANET_REWRITE:-} ]] || echo "$settings" >docs/settings.md
diff docs/settings.md - <<<"$settings" ||
    { echo "docs/settings.md is stale: run RUSTMANET_REWRITE=1 bash $0 $1" && status=1; }

for name in $(cat cpp/model/*.cc | tr -d ' \n' | grep -oP '\.AddTraceSource\("\K[^"]+'); do
    grep -qF -- "* \`\`$name\`\`" doc/rustmanet.rst || { echo "doc/rustmanet.rst lacks $name" && status=1; }
    grep -qF -- "\`$name\`" docs/*.md || { echo "docs/ lacks $name" && status=1; }
done

# shellcheck disable=SC2016 # The backquotes are Markdown's.
sed -n '/^```rust$/,/^```$/p' docs/tutorial.md | grep -v '^```' |
    diff - <(cat examples/plugins/sticky/{src/lib.rs,tests/network.rs}) ||
    { echo "docs/tutorial.md differs from examples/plugins/sticky" && status=1; }

# shellcheck disable=SC2016 # As above.
for page in README.md docs/*.md docs/*/*.md; do
    while read -r target; do
        [[ -e $(dirname "$page")/$target ]] || { echo "$page links to $target" && status=1; }
    done < <(sed '/^```/,/^```/d' "$page" | grep -oE '\]\([^)#:]+[)#]' | sed -E 's/^..(.*).$/\1/')
done
exit $status

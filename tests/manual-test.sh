#!/usr/bin/env bash
# The docs name every attribute and trace source, and link only to files that exist.
set -euo pipefail
cd "$(dirname "$0")/.."
status=0

names=$(cat cpp/model/*.cc | tr -d ' \n' | grep -oE '\.Add(Attribute|TraceSource)\("[^"]+' | cut -d'"' -f2)
for name in $names; do
    grep -qF -- "* \`\`$name\`\`" doc/rustmanet.rst || { echo "doc/rustmanet.rst lacks $name" && status=1; }
    grep -qF -- "\`$name\`" docs/*.md || { echo "docs/ lacks $name" && status=1; }
done

for page in README.md docs/*.md docs/*/*.md; do
    while read -r target; do
        [[ -e $(dirname "$page")/$target ]] || { echo "$page links to $target" && status=1; }
    done < <(grep -oE '\]\([^)#:]+[)#]' "$page" | sed -E 's/^..(.*).$/\1/')
done
exit $status

#!/usr/bin/env bash
# Installs Roundel from its packaged crate and from the last commit, and solves an example with each, elsewhere.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# All release builds share one folder, so that HiGHS is compiled once.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}

cargo package --locked --no-verify --allow-dirty
version=$(cargo pkgid | sed 's/.*[#@]//')
tar -xzmf "$CARGO_TARGET_DIR/package/roundel-$version.crate" -C "$scratch"

cd "$scratch"
cargo install --locked --root crate --path "roundel-$version"
cargo install --locked --root git --git "file://$checkout" roundel
for root in crate git; do
    "$root/bin/roundel" solve "roundel-$version/examples/trays.json" --backend exact --unaided --json >result.json
    "$root/bin/roundel" check "roundel-$version/examples/trays.json" result.json
done

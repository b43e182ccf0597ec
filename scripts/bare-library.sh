#!/bin/sh
# Checks the library without its features: it builds, and pulls in no runtime, transport, parser of flags or workbook reader.
set -eu

cargo clippy --lib --no-default-features --locked -- -D warnings
cargo clippy --lib --no-default-features --features sheets --locked -- -D warnings
dependencies=$(cargo tree --no-default-features --locked --edges normal --prefix none)
if echo "$dependencies" | grep -E '^(tokio|tonic|clap|calamine|zip) '; then
    echo "the library without features must not depend on these" >&2
    exit 1
fi

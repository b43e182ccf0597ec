#!/usr/bin/env bash
# Installs whatever is missing of what `build` needs, or of what `test` needs besides.
set -euo pipefail
cd "$(dirname "$0")/.."

BUF_VERSION=1.76.0
TOOLS=target/tools

has() { command -v "$1" >/dev/null; }

has_libclang() {
    [ -n "${LIBCLANG_PATH:-}" ] || [ "$(uname)" = Darwin ] ||
        compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null || compgen -G '/usr/lib*/libclang.so*' >/dev/null
}

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

# Each entry is "Debian's package:Fedora's:Homebrew's".
missing=()
has cmake || missing+=(cmake:cmake:cmake)
has c++ || missing+=(g++:gcc-c++:gcc)
has_libclang || missing+=(libclang-dev:clang-devel:llvm)
if [ "${1:-build}" = test ]; then
    has npm || missing+=(npm:npm:node)
fi

packages() { printf '%s\n' "${missing[@]}" | cut -d: -f"$1"; }

# shellcheck disable=SC2046  # One word for each package.
if [ ${#missing[@]} = 0 ]; then
    :
elif has apt-get; then
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $(packages 1)
elif has dnf; then
    as_root dnf install -y $(packages 2)
elif has brew; then
    brew install $(packages 3)
else
    echo "Install these, or what your system calls them, and run again:" $(packages 1) >&2
    exit 1
fi

if ! has cargo; then
    echo "Roundel needs a Rust toolchain: see https://rustup.rs" >&2
    exit 1
fi

if [ "${1:-build}" = test ]; then
    if [ "$("$TOOLS/node_modules/.bin/buf" --version 2>/dev/null)" != "$BUF_VERSION" ]; then
        npm install --silent --no-audit --no-fund --prefix "$TOOLS" "@bufbuild/buf@$BUF_VERSION"
    fi
fi

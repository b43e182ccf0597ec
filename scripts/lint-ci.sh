#!/usr/bin/env bash
# Lints the GitHub workflows and the shell scripts. Outside CI, a missing linter only causes a warning.
set -euo pipefail
cd "$(dirname "$0")/.."

lint() {
    if command -v "$1" >/dev/null || [ -n "${CI:-}" ]; then
        "$@"
    else
        echo "warning: skipped $1. Install it, or else micromamba, mamba or conda, through which make installs it." >&2
    fi
}

lint actionlint .github/workflows/*.yml
lint shellcheck .ci/run scripts/*.sh

name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    # Debian 12, the system on which .ci/run is known to pass.
    container:
      image: rust:1.95-bookworm
      # The tests kill servers, so something must reap their workers.
      options: --init
    steps:
      - uses: actions/checkout@v5
        with:
          # Cargo and pip install from this clone, and Cargo cannot fetch from a shallow one.
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: rustup component add clippy rustfmt
      # The runner's user owns the clone, and the container runs as root.
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

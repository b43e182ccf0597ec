# For a tag, builds the wheel and the image and keeps them as artifacts of the run. Nothing is published.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  version:
    runs-on: ubuntu-24.04
    timeout-minutes: 5
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Compare the tag with the version in Cargo.toml
        run: grep --fixed-strings --line-regexp "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml

  ci:
    needs: version
    uses: ./.github/workflows/ci.yml

  wheel:
    needs: ci
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    # The build system's glibc decides which systems can install the wheel.
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: make wheel
      - uses: actions/upload-artifact@v5
        with:
          name: wheel
          path: target/wheels/*.whl
          if-no-files-found: error

  image:
    needs: ci
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Build the image, solve through it, and save it
        shell: bash
        run: |
          image="roundel:${GITHUB_REF_NAME#v}"
          make image-check IMAGE="$image"
          docker save "$image" | gzip >roundel-image.tar.gz
      - uses: actions/upload-artifact@v5
        with:
          name: image
          path: roundel-image.tar.gz
          if-no-files-found: error

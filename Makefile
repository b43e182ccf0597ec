# `make demo` and `make test` each install what they lack. They need make and a Rust toolchain.

TOOLS := target/tools/bin
NODE_TOOLS := target/tools/node_modules/.bin
# Debian keeps nginx in /usr/sbin.
export PATH := $(PATH):$(CURDIR)/$(TOOLS):/usr/sbin

# For `make image` and `make image-check`.
ENGINE ?= $(shell command -v docker || command -v podman || echo docker)
IMAGE ?= roundel:$(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)

.PHONY: demo page build wheel messages test lint install-check image image-check image-source-check cluster-check

# Starts the service and packs an order through it.
demo: build
	scripts/demo.sh target/release/roundel

# Serves the page at http://127.0.0.1:8080.
page: build
	target/release/roundel serve --http-listen 127.0.0.1:8080

build:
	scripts/setup.sh build
	cargo build --release --locked

# Leaves a wheel with the program and the Python package in target/wheels.
wheel:
	scripts/setup.sh wheel
	rm -rf target/wheels
	$(TOOLS)/maturin build --release --out target/wheels

# Writes the Python package's classes, after a change to the protos.
messages:
	scripts/setup.sh test
	$(TOOLS)/python scripts/python_messages.py >python/roundel/messages.py

test: lint
	cargo test --locked
	$(TOOLS)/pytest

lint:
	scripts/setup.sh test
	cargo fmt --check
	rustfmt --check --edition 2024 fuzz/fuzz_targets/*.rs
	cargo clippy --all-targets --locked -- -D warnings
	scripts/bare-library.sh
	RUSTDOCFLAGS="-D warnings" cargo doc --no-deps --lib --locked
	$(NODE_TOOLS)/buf lint
	for release in tests/released/*; do $(NODE_TOOLS)/buf breaking --against $$release/protos.binpb || exit; done
	$(NODE_TOOLS)/tsc
	$(NODE_TOOLS)/prettier --check "src/service/http/page/*.js"
	mkdir -p target/python
	$(TOOLS)/python -m grpc_tools.protoc -I proto --python_out=target/python --pyi_out=target/python proto/roundel/v1/*.proto
	$(TOOLS)/ruff check
	$(TOOLS)/ruff format --check
	$(TOOLS)/mypy python/roundel scripts tests/cluster tests/python/test_image_source_check.py
	MYPYPATH=target/python $(TOOLS)/mypy examples/python/client.py
	scripts/lint-ci.sh

# Installs the crate and the wheel, as packaged and from git, and tries each away from the checkout.
install-check: wheel
	scripts/install-check.sh
	scripts/wheel-check.sh

image:
	$(ENGINE) build --file deploy/Dockerfile --tag $(IMAGE) .

# Builds the image, and solves through it on a read-only root and under a memory limit.
image-check: image
	ENGINE=$(ENGINE) scripts/image-check.sh $(IMAGE)

# Builds from exactly the files that the Dockerfile copies. It needs no container engine.
image-source-check:
	scripts/setup.sh image
	$(TOOLS)/python scripts/image_source_check.py

# Applies every kustomization to a Kubernetes API server on loopback, under the restricted Pod Security level.
cluster-check:
	scripts/setup.sh cluster
	$(TOOLS)/pytest tests/cluster

# `make demo` and `make test` each install what they lack. They need make and a Rust toolchain.

export PATH := $(CURDIR)/target/tools/bin:$(CURDIR)/target/tools/node_modules/.bin:$(PATH)

.PHONY: demo test lint build install-check

demo: build
	scripts/demo.sh target/release/roundel

build:
	scripts/setup.sh build
	cargo build --release --locked

test: lint
	cargo test --locked

lint:
	scripts/setup.sh test
	cargo fmt --check
	cargo clippy --all-targets --locked -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --no-deps --lib --locked
	buf lint

install-check:
	scripts/setup.sh build
	scripts/install-check.sh

# Build from the top of the repository: docker build -f deploy/Dockerfile -t roundel:0.1.0 .

# The build image needs Rust, and the runtime image a C and C++ library no older than the build image's.
ARG BUILD_IMAGE=rust:1.95-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

# `make image-source-check` replays this stage outside a container: it copies the same files and runs the same commands.
FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY scripts/setup.sh scripts/
RUN scripts/setup.sh build
COPY Cargo.toml Cargo.lock build.rs README.md ./
COPY proto proto
COPY src src
# Cargo refuses a manifest if a bench, example or test that it names is missing.
COPY benches benches
COPY examples examples
COPY tests tests
RUN cargo build --release --locked && strip -o roundel target/release/roundel

FROM ${RUNTIME_IMAGE}
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /source/roundel /usr/local/bin/
COPY LICENSE-* /usr/local/share/doc/roundel/
COPY examples/*.json examples/*.csv /usr/local/share/roundel/
USER 65532:65532
ENV ROUNDEL_LISTEN=0.0.0.0:50051
EXPOSE 50051
ENTRYPOINT ["/usr/local/bin/roundel"]
CMD ["serve"]

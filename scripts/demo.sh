#!/usr/bin/env bash
# Starts a server on a free port, and packs an order through it.
set -euo pipefail
roundel=$1
log=$(mktemp)
"$roundel" serve --listen 127.0.0.1:0 2>"$log" &
server=$!
trap 'kill "$server" 2>/dev/null; rm -f "$log"' EXIT

address=
while [ -z "$address" ]; do
    kill -0 "$server" 2>/dev/null || { cat "$log" >&2; exit 1; }
    sleep 0.1
    address=$(sed -n '/"port":"grpc"/s/.*"address":"\([^"]*\)".*/\1/p' "$log")
done

echo "Packing examples/flange-sheet.json through the gRPC service at $address"
"$roundel" solve examples/flange-sheet.json --server "http://$address" --svg target/demo.svg
echo "The drawing is in target/demo.svg"

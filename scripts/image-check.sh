#!/usr/bin/env bash
# Solves through a built image, confined as the manifests confine it: non-root, a read-only root, no capabilities and
# a memory limit. It needs Linux, curl, and docker or podman; ENGINE chooses between them.
#
# Usage: image-check.sh IMAGE [FOLDER]. The requests and results are kept in FOLDER, if one is given.
set -euo pipefail
image=${1:?usage: image-check.sh IMAGE [FOLDER]}
engine=${ENGINE:-$(command -v docker || command -v podman || echo docker)}
examples=/usr/local/share/roundel
scratch=$(mktemp -d)
results=${2:-$scratch}
server=

finish() {
    local status=$?
    if [ -n "$server" ]; then
        [ $status = 0 ] || "$engine" logs "$server" >&2
        "$engine" rm --force "$server" >/dev/null
    fi
    rm -rf "$scratch"
}
trap finish EXIT

fail() {
    echo "image-check: $1" >&2
    exit 1
}

# 1536 MiB of memory gives one solve slot. The host's network lets the server listen on loopback alone.
confinement=(--read-only --cap-drop ALL --security-opt no-new-privileges --memory 1536m --network host --pull never)
# Unlike Kubernetes, podman would add a writable /tmp.
[[ $engine != *podman ]] || confinement+=(--read-only-tmpfs=false)

roundel() { "$engine" run --rm --interactive "${confinement[@]}" "$image" "$@"; }
in_server() { "$engine" exec "$server" "$@"; }
address() { "$engine" logs "$server" 2>&1 | sed -n "/\"port\":\"$1\"/"'s/.*"address":"\([^"]*\)".*/\1/p'; }
request() { curl --silent --show-error --fail --noproxy '*' --max-time 120 "$@"; }

# check EXAMPLE RESULT: the result must hold a valid packing for the example.
check() {
    in_server cat "$examples/$1.json" >"$results/$2.request.json"
    grep -q '"placements"' "$results/$2.json" || fail "$2: there is no packing"
    echo -n "$2: "
    roundel check "$examples/$1.json" /dev/stdin <"$results/$2.json"
}

mkdir -p "$results"
server=$("$engine" run --detach "${confinement[@]}" --env=ROUNDEL_{,HTTP_,ADMIN_}LISTEN=127.0.0.1:0 "$image")
for _ in {1..100}; do
    grpc=$(address grpc) http=$(address http) admin=$(address admin)
    [[ -z $grpc || -z $http || -z $admin ]] || break
    sleep 0.2
done
request "http://$admin/readyz" || fail "the server did not start"

[ "$(in_server id -u)" != 0 ] || fail "the server runs as root"
in_server grep -Eq '^\S+ / \S+ ro[, ]' /proc/mounts || fail "the root is writable"
request "http://$admin/metrics" | grep -x 'roundel_solve_slots 1' || fail "the server did not read its memory limit"

roundel solve --server "http://$grpc" --json --time-limit 5s "$examples/flanges.json" --items "$examples/flanges.csv" \
    </dev/null >"$results/grpc.json"
check flanges grpc

in_server cat "$examples/flanges.json" |
    request --header 'Content-Type: application/json' --data-binary @- "http://$http/v1/solve?stream=false" \
        >"$results/http.json"
check flanges http

# Unaided, the proof can only come from HiGHS, which runs in a child process of the server.
roundel solve --server "http://$grpc" --json --time-limit 100s --backend exact --unaided "$examples/trays.json" \
    </dev/null >"$results/exact.json"
grep -q STOP_PROOF "$results/exact.json" || fail "the exact backend found no proof"
check trays exact

"$engine" stop "$server" >/dev/null
[ "$("$engine" inspect --format '{{.State.ExitCode}}' "$server")" = 0 ] || fail "the server did not exit with 0 on SIGTERM"
echo "The image $image works."

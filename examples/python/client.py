"""A Roundel client that carries a solve to another replica when one is full, drains or dies.

pip install grpcio grpcio-status grpcio-tools
python -m grpc_tools.protoc -I proto --python_out=examples/python --pyi_out=examples/python proto/roundel/v1/*.proto
python examples/python/client.py examples/flanges.json 127.0.0.1:50051
"""

import argparse
import random
import socket
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import grpc
from google.protobuf import json_format
from google.rpc.error_details_pb2 import RetryInfo
from grpc_status import rpc_status
from roundel.v1.service_pb2 import STATUS_FEASIBLE, STOP_SHUTDOWN, STOP_TIME, SolveRequest, SolveResponse

DEFAULT_SECONDS = 10.0
SHORTEST_CALL = 0.02
LATENESS = 3.0  # How long past the time limit the last message may take.
FIRST_PAUSE, LONGEST_PAUSE = 0.05, 2.0
RETRIED = {grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.RESOURCE_EXHAUSTED, grpc.StatusCode.DEADLINE_EXCEEDED}
CHANNEL_OPTIONS = [
    ("grpc.max_receive_message_length", -1),  # The default of 4 MiB holds about 100,000 placements.
    ("grpc.keepalive_time_ms", 2000),  # These three find a replica that hangs.
    ("grpc.http2.ping_timeout_ms", 2000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.min_reconnect_backoff_ms", 2000),  # Despite its name, this is how long connecting may take.
]


@dataclass
class Client:
    """Solves on `servers`, each a host and a port. With `authority`, a certificate in PEM, it uses TLS."""

    servers: Sequence[str]
    authority: bytes | None = None
    token: str | None = None

    def solve(self, request: SolveRequest, listener: Callable[[SolveResponse], None] = lambda _: None) -> SolveResponse:
        """Return the last response. Raises grpc.RpcError for a refusal, and TimeoutError if no replica served."""
        deadline = time.monotonic() + (request.options.time_limit.ToNanoseconds() / 1e9 or DEFAULT_SECONDS)
        attempt, best, pause, fault = SolveRequest(), SolveResponse(), FIRST_PAUSE, "no address was found"
        attempt.CopyFrom(request)
        while deadline - time.monotonic() > SHORTEST_CALL:
            advised = 0.0
            for host, address in self._replicas():
                if (left := deadline - time.monotonic()) < SHORTEST_CALL:
                    break
                attempt.options.time_limit.FromNanoseconds(int(left * 1e9))
                try:
                    for response in self._call(host, address, attempt, left + LATENESS):
                        if response.HasField("packing"):
                            best = response
                            attempt.start.CopyFrom(response.packing)
                        listener(response)
                        if response.HasField("outcome") and response.outcome.stop != STOP_SHUTDOWN:
                            return response
                except grpc.RpcError as error:
                    if error.code() not in RETRIED:
                        raise
                    advised, fault = max(advised, _retry_delay(error)), f"{address}: {error.details()}"
            time.sleep(max(0, min(max(pause, advised) * random.uniform(0.5, 1.5), (deadline - time.monotonic()) / 2)))
            pause = min(2 * pause, LONGEST_PAUSE)
        if not best.HasField("packing"):
            raise TimeoutError(f"no server gave a packing within the time limit; last: {fault}")
        best.outcome.status, best.outcome.stop = STATUS_FEASIBLE, STOP_TIME
        return best

    def _replicas(self) -> list[tuple[str, str]]:
        """Every address that the servers' names have now, with its name, in random order."""
        found: list[tuple[str, str]] = []
        for server in self.servers:
            host, _, port = server.rpartition(":")
            try:
                entries = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
            except socket.gaierror:
                continue
            addresses = {str(entry[4][0]) for entry in entries}
            found += [(host, f"[{ip}]:{port}" if ":" in ip else f"{ip}:{port}") for ip in addresses]
        return random.sample(found, len(found))

    def _call(self, host: str, address: str, request: SolveRequest, timeout: float) -> Iterator[SolveResponse]:
        options = [*CHANNEL_OPTIONS, ("grpc.default_authority", host)]
        if self.authority is None:
            channel = grpc.insecure_channel(address, options)
        else:
            channel = grpc.secure_channel(address, grpc.ssl_channel_credentials(self.authority), options)
        metadata = (("authorization", f"Bearer {self.token}"),) if self.token else ()
        with channel:
            method = "/roundel.v1.PackingService/Solve"
            solve = channel.unary_stream(method, SolveRequest.SerializeToString, SolveResponse.FromString)
            yield from solve(request, timeout=timeout, metadata=metadata)


def _retry_delay(error: grpc.RpcError) -> float:
    status, info = rpc_status.from_call(error), RetryInfo()  # type: ignore[arg-type]  # Such an error is a call too.
    has_advice = status is not None and any(detail.Unpack(info) for detail in status.details)
    return float(info.retry_delay.ToNanoseconds()) / 1e9 if has_advice else 0.0


def main() -> None:
    parser = argparse.ArgumentParser(description="Solve a request on Roundel servers, and print the result as JSON.")
    parser.add_argument("request", type=Path)
    parser.add_argument("servers", nargs="+", metavar="HOST:PORT")
    parser.add_argument("--tls-ca", type=Path)
    parser.add_argument("--token-file", type=Path)
    arguments = parser.parse_args()
    authority = arguments.tls_ca.read_bytes() if arguments.tls_ca else None
    token = arguments.token_file.read_text().split()[0] if arguments.token_file else None
    request = json_format.Parse(arguments.request.read_text(encoding="utf-8-sig"), SolveRequest())
    try:
        client = Client(arguments.servers, authority, token)
        last = client.solve(request, lambda update: print(update.objective, update.bound, file=sys.stderr))
    except (grpc.RpcError, TimeoutError) as error:
        sys.exit(error.details() if isinstance(error, grpc.RpcError) else str(error))
    print(json_format.MessageToJson(last))


if __name__ == "__main__":
    main()

"""`zbms decode` on many unshaped telegrams, as whole processes on one core.

The telegrams are random test vectors of all versions, which repeat far less than a real line.
The peer is optional: tshark with the kosztadani/etcs-wireshark dissector installed. It reads the
same telegrams from a capture file, one in each UDP packet.
"""

import tempfile
from itertools import cycle, islice
from pathlib import Path

import dpkt
from measure import ZBMS, Run, arguments, figure, run

from zbms_codec.bulk.batches import BATCH_TELEGRAMS
from zbms_codec.vectors import generate

TELEGRAMS = 100_000
REPEATS = 3
PORT = 50030
# By format: the peer's format, and at most how many times the peer's time it may take.
TARGETS = {"json": ("json", 1), "csv": ("json", 1), "tree": ("tree", 3)}
PEER_FLAGS = {"json": ("-T", "ek", "-J", "etcs.balise"), "tree": ("-O", "etcs.balise")}
PYTHON = {
    "decode_table": "import sys, zbms_codec; zbms_codec.decode_table(sys.argv[1])",
    "decode_all": "import sys, zbms_codec; all(m.ok for m in zbms_codec.decode_all(sys.argv[1]))",
}


def write_capture(path: Path, telegrams: list[str]) -> None:
    with path.open("wb") as file:
        writer = dpkt.pcap.Writer(file)
        for each in map(bytes.fromhex, telegrams):
            udp = dpkt.udp.UDP(sport=PORT, dport=PORT, ulen=8 + len(each), data=each)
            ip = dpkt.ip.IP(p=dpkt.ip.IP_PROTO_UDP, data=udp)
            writer.writepkt(dpkt.ethernet.Ethernet(data=ip), ts=0)


def peer_commands(tshark: str, capture: Path, output: Path) -> dict[str, list[str | Path]]:
    start: list[str | Path] = [tshark, "-n", "-r", capture, "-d", f"udp.port=={PORT},etcs.balise"]
    run([*start, "-c", "1", *PEER_FLAGS["tree"]], stdout=output)
    if "NID_BG" not in output.read_text("utf-8"):
        raise SystemExit(f"{tshark} does not decode telegrams: is the dissector installed?")
    return {f"peer {name}": [*start, *flags] for name, flags in PEER_FLAGS.items()}


def best_runs(commands: dict[str, list[str | Path]]) -> dict[str, Run]:
    """The commands take turns, so that a change in the machine's load meets them all."""
    rounds = [
        {name: run(command, one_core=True) for name, command in commands.items()}
        for _ in range(REPEATS)
    ]
    return {name: min((each[name] for each in rounds), key=seconds) for name in commands}


def seconds(result: Run) -> float:
    """CPU time, where the platform gives it."""
    return result.cpu_seconds if result.cpu_seconds > 0 else result.seconds


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--tshark", help="the peer's command")
    options = parser.parse_args()
    count = int(TELEGRAMS * options.scale)
    # Each batch is read by itself, so more different telegrams than one holds would change nothing.
    vectors = generate(seed=1, count=min(count, BATCH_TELEGRAMS), faulty=0)
    telegrams = list(islice(cycle(vector.hex for vector in vectors), count))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)  # tshark is best run as a user without rights
        text, capture = folder / "telegrams.txt", folder / "telegrams.pcap"
        text.write_text("\n".join(telegrams), "ascii")
        commands: dict[str, list[str | Path]] = {
            **{fmt: [*ZBMS, "decode", text, "--format", fmt] for fmt in (*TARGETS, "parquet")},
            **{title: [ZBMS[0], "-c", code, text] for title, code in PYTHON.items()},
        }
        if options.tshark:
            write_capture(capture, telegrams)
            commands |= peer_commands(options.tshark, capture, folder / "first.txt")
        results = best_runs(commands)
    for title, result in results.items():
        peer_format, most = TARGETS.get(title, ("", 0))
        peer = results.get(f"peer {peer_format}")
        ratio = seconds(result) / seconds(peer) if peer else 0
        figure(
            f"decode {count:,} telegrams, {title}",
            f"{seconds(result):.1f} s, {result.peak_mb:.0f} MB",
            baseline=f"{ratio:.2f} x the time of the peer's {peer_format}" if peer else "",
            target=f"at most {most} x" if peer else "",
            met=ratio <= most if peer else None,
            aim="0.33 x" if peer and most == 1 else "",
        )


if __name__ == "__main__":
    main()

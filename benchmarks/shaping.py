"""Shape and unshape long telegrams: whole processes, one core each, against balise_codec.

balise_codec (FokkeB/subset36) gets the first thirtieth of the telegrams, since its time is in
proportion to their number. Its output must equal ours. Without --peer, only our rates are printed.
"""

import random
import tempfile
from pathlib import Path

from measure import ZBMS, arguments, figure, run

from zbms_codec import encode

TELEGRAMS = 30_000
PEER_SHARE = 30
TARGETS = {"shape": (20, "100 x"), "unshape": (50, "")}  # times the peer: at least, and the aim
COLD_START_SECONDS = 0.5


def write(path: Path, lines: list[str]) -> Path:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="ascii")
    return path


def measure(job: str, lines: list[str], peer: Path | None, folder: Path) -> list[str]:
    """Print the figure for one command, and return its lines of output."""
    out = folder / "ours.csv"
    source = write(folder / "input.txt", lines)
    ours = run([*ZBMS, job, source], stdout=out, one_core=True, repeats=3)
    rows = out.read_text(encoding="ascii").splitlines()
    rate = len(lines) / ours.seconds
    name, value = f"zbms {job}, {len(lines):,} long telegrams", f"{rate:,.0f} a second"
    if peer is None:
        figure(name, value, baseline="not run; give --peer")
        return rows
    sample = lines[: max(len(lines) // PEER_SHARE, 1)]
    flags = ["-i", write(source, sample), "-o", out, "-f", "hex", "-v", "0", "-m", "1"]
    peer_rate = len(sample) / run([peer, *flags], one_core=True).seconds
    if out.read_text(encoding="ascii").splitlines() != rows[: len(sample) + 1]:
        raise SystemExit(f"zbms {job} and balise_codec print different lines")
    least, aim = TARGETS[job]
    figure(
        name,
        f"{value}, {rate / peer_rate:.0f} x",
        baseline=f"balise_codec {peer_rate:,.0f} a second, same output",
        target=f"{least} x",
        aim=aim,
        met=rate >= least * peer_rate,
    )
    return rows


def cold_start() -> None:
    header = {"M_VERSION": "2.1", "NID_C": 452, "NID_BG": 1, "Q_LINK": 1, "M_MCOUNT": 255}
    header |= dict.fromkeys(("N_PIG", "N_TOTAL", "M_DUP"), "raw 0")
    telegram = encode({"header": header, "length": "long"}).tobytes().hex()
    seconds = run([*ZBMS, "decode", telegram], one_core=True, repeats=5).seconds
    figure(
        "zbms decode, one shaped telegram, cold start",
        f"{seconds:.2f} s",
        baseline=f"bare Python {run([ZBMS[0], '-c', ''], repeats=3).seconds:.2f} s",
        target=f"under {COLD_START_SECONDS} s",
        met=seconds < COLD_START_SECONDS,
    )


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--peer", type=Path, metavar="BINARY", help="a build of balise_codec")
    options = parser.parse_args()
    if options.peer and not options.peer.is_file():
        parser.error(f"no file {options.peer}")
    rng = random.Random(36)
    count = max(round(TELEGRAMS * options.scale), 1)
    users = [f"{rng.getrandbits(830) << 2:0208X}" for _ in range(count)]
    with tempfile.TemporaryDirectory() as folder:
        rows = measure("shape", users, options.peer, Path(folder))
        shaped = [row.split(";")[1] for row in rows[1:]]
        if measure("unshape", shaped, options.peer, Path(folder)) != rows:
            raise SystemExit("zbms unshape does not give back what zbms shape was given")
    cold_start()


if __name__ == "__main__":
    main()

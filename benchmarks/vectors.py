"""Generate shaped test vectors: the whole process, on one core."""

import tempfile
from pathlib import Path

from measure import ZBMS, arguments, figure, run

VECTORS = 10_000
SECONDS = 20


def main() -> None:
    scale = arguments(__doc__).parse_args().scale
    count = round(VECTORS * scale)
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "vectors.jsonl"
        took = run([*ZBMS, "vectors", "--count", str(count)], stdout=out, one_core=True)
        with out.open("rb") as file:
            if sum(1 for _ in file) != count:
                raise SystemExit("zbms vectors wrote another number of vectors")
    figure(
        f"zbms vectors, {count:,} shaped",
        f"{took.seconds:.1f} s, {took.peak_mb:.0f} MB",
        target=f"under {SECONDS * scale:g} s",
        met=took.seconds < SECONDS * scale,
    )


if __name__ == "__main__":
    main()

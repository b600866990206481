"""Runs every benchmark at each size."""

import argparse
import os
import platform
import subprocess
import sys
from pathlib import Path

TOPICS = (
    *("shaping", "decode", "vectors", "check"),
    *("ingest", "exports", "damaged_dumps", "catalogue", "analyses", "nights"),
    *("report", "workbench", "replay", "simulate"),
)
PEER_FLAGS = {"shaping": "peer", "decode": "tshark"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scales", nargs="+", default=["1", "10"])
    parser.add_argument("--peer", help="the balise_codec binary")
    parser.add_argument("--tshark", help="tshark, with the dissector of kosztadani/etcs-wireshark")
    options = parser.parse_args()
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    failures = 0
    for scale in options.scales:
        for topic in TOPICS:
            print(f"\n== {topic}, {scale} x the usual size", flush=True)
            flag = PEER_FLAGS.get(topic)
            peer = [f"--{flag}", given] if flag and (given := getattr(options, flag)) else []
            script = Path(__file__).with_name(f"{topic}.py")
            failures += subprocess.call([sys.executable, script, "--scale", scale, *peer]) != 0
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())

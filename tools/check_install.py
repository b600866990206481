"""Installs zbms as a stranger would, in a clean environment outside the checkout, and runs it.

By default from a built wheel; --git from this repository's last commit, by its URL; --oldest with
the lowest declared version of every dependency, and then the whole test suite runs as well.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import tomllib
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = {"zbms_cli", "zbms_codec", "zbms_fixtures", "zbms_jru", "zbms_specs"}


def run(*command: str | Path, cwd: Path) -> None:
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}failed: {' '.join(map(str, command))}")


def built_wheel(scratch: Path) -> Path:
    """By way of the source distribution, so that both are checked."""
    run(sys.executable, "-m", "build", "--outdir", scratch, ROOT, cwd=scratch)
    (wheel,) = scratch.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    top = {name.split("/")[0] for name in names if ".dist-info/" not in name}
    if top != PACKAGES:
        sys.exit(f"the wheel holds {sorted(top)}, not {sorted(PACKAGES)}")
    for package, folder in project()["tool"]["setuptools"]["package-dir"].items():
        for path in (ROOT / folder).rglob("*"):
            name = f"{package}/{path.relative_to(ROOT / folder).as_posix()}"
            if path.is_file() and path.suffix != ".pyc" and name not in names:
                sys.exit(f"the wheel lacks {name}")
    return wheel


def project() -> dict:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def oldest_pins() -> list[str]:
    declared = project()["project"]
    needs = [*declared["dependencies"], *declared["optional-dependencies"]["cluster"]]
    return [need.replace(">=", "==") for need in needs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--git", action="store_true")
    parser.add_argument("--oldest", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        source = f"git+{ROOT.as_uri()}" if options.git else built_wheel(scratch)
        extras = [*oldest_pins(), "hypothesis", "pytest", "pytest-xdist"] if options.oldest else []
        venv.create(scratch / "env", with_pip=True)
        scripts = scratch / "env" / ("Scripts" if os.name == "nt" else "bin")
        run(scripts / "python", "-m", "pip", "install", source, *extras, cwd=scratch)
        run(scripts / "zbms", "--version", cwd=scratch)
        run(scripts / "zbms", "demo", cwd=scratch)
        if options.oldest:
            run(scripts / "python", "-m", "pytest", "-q", "-n", "auto", cwd=ROOT)
    print("zbms installs and runs in a clean environment")


if __name__ == "__main__":
    main()

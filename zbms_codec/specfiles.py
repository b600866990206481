"""YAML, from `specs/` or from a user, read one safe way."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

import zbms_specs

SPECS = Path(zbms_specs.__file__).parent

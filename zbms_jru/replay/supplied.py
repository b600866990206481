"""National values and train data from the user's files, for where the log has none."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from math import inf
from os import PathLike

from zbms_codec.errors import InputError
from zbms_codec.files.entries import Entry, read_entry
from zbms_codec.railway.curves import DEFAULT_NATIONAL_VALUES
from zbms_jru.replay.national_values import DEFAULTS, National
from zbms_jru.replay.train_data import BrakeInterface, TrainData

_MAX_BYTES = 1 << 20
_INTERFACE_KEYS = (
    "service_brake_interface",
    "traction_cut_off_interface",
    "service_brake_feedback",
    "special_brake_independent_of_adhesion",
)
_CATEGORIES = {"NC_CDTRAIN": 10, "NC_TRAIN": 7, "M_AXLELOADCAT": 12}  # the highest code of each
_HIGHEST = {"V": 600, "D": 327_670, "T": 255, "Q": 63, "M_NVCONTACT": 2, "M_NVEBCL": 9}


@dataclass(frozen=True)
class Supplied:
    """`notes` name the keys that a file leaves out, and what is taken for them."""

    national: National | None = None
    train: TrainData | None = None
    interface: BrakeInterface | None = None
    notes: tuple[str, ...] = ()


def read_supplied(
    national_values: str | PathLike[str] | None, train_data: str | PathLike[str] | None
) -> Supplied:
    """Read the two YAML or JSON files. Either may also be a whole file of `zbms curves`.

    Raises:
        InputError: A file cannot be read, or has an unknown key or a value out of range.
    """
    supplied = Supplied()
    if train_data is not None:
        supplied = _train(_part(train_data, "train"))
    if national_values is not None:
        national, note = _national(_part(national_values, "national"))
        supplied = replace(supplied, national=national, notes=supplied.notes + note)
    return supplied


def _part(path: str | PathLike[str], key: str) -> Entry:
    entry = read_entry(path, limit=_MAX_BYTES)
    if not isinstance(entry.value, dict):
        raise entry.refusal("a mapping; {} stands for the default national values")
    return entry[key] if key in entry.value else entry


def _without(entry: Entry, keys: Collection[str]) -> Entry:
    return replace(entry, value={k: v for k, v in (entry.value or {}).items() if k not in keys})


def _national(entry: Entry) -> tuple[National, tuple[str, ...]]:
    from zbms_codec.railway.curves.case_values import Defaults
    from zbms_codec.railway.curves.train_entries import NATIONAL_KEYS, read_national

    entry.mapping(*DEFAULTS, *NATIONAL_KEYS, "kv_int_freight")
    values = dict(DEFAULTS)
    for name in DEFAULTS:
        if entry[name].value == "infinite" and DEFAULTS[name] == inf:
            continue
        if entry[name].given:
            values[name] = entry[name].whole(0, _HIGHEST.get(name) or _HIGHEST[name[0]])
    own = _without(entry, (*DEFAULTS, "kv_int_freight"))
    curves = read_national(own, None, Defaults(), slippery=True)
    if entry["kv_int_freight"].given:
        freight = replace(entry, value={"kv_int": entry["kv_int_freight"].value})
        kv = read_national(freight, None, Defaults(), slippery=True).kv_int_freight
        curves = replace(curves, kv_int_freight=kv)
    elif isinstance(entry["kv_int"].value, dict):
        curves = replace(curves, kv_int_freight=DEFAULT_NATIONAL_VALUES.kv_int_freight)
    absent = [name for name in (*DEFAULTS, *NATIONAL_KEYS) if not entry[name].given]
    note = f"{entry.file}: the default (SUBSET-026 A.3.2) is taken for {', '.join(absent)}"
    return National(values, curves, "supplied"), (note,) if absent else ()


def _train(entry: Entry) -> Supplied:
    from zbms_codec.railway.curves.brakes import brakes_of
    from zbms_codec.railway.curves.case_values import Defaults
    from zbms_codec.railway.curves.train_entries import TRAIN_KEYS, read_train, with_guidance

    entry.mapping(*TRAIN_KEYS, *_CATEGORIES)
    given = [entry[key].flag(False) if entry[key].given else None for key in _INTERFACE_KEYS]
    service, cut_off, feedback, independent = given
    interface = None
    if service is not None and cut_off is not None:
        interface = BrakeInterface(service, cut_off, bool(feedback), independent)
    if interface and not _without(entry, _INTERFACE_KEYS).value:
        return Supplied(interface=interface)
    own = _without(entry, _CATEGORIES)
    train = read_train(own, Defaults(), slippery=True)
    try:
        train = with_guidance(train, own, DEFAULT_NATIONAL_VALUES, Defaults())
        brakes_of(train, DEFAULT_NATIONAL_VALUES)
    except InputError as error:
        place = error.place or ""
        raise InputError(
            error.cause, place if entry.file in place else f"{entry.file}: {place}"
        ) from None
    categories = (
        entry[k].whole(0, top) if entry[k].given else None for k, top in _CATEGORIES.items()
    )
    cant, others, axle_load = categories
    data = TrainData(train.length_m, train.max_speed_kmh, cant, others, axle_load, supplied=train)
    return Supplied(train=data, interface=interface)

"""Short synthetic logs, written step by step. Many cases go into one store, a vehicle each."""

from datetime import datetime, timedelta

from zbms_codec.language import build
from zbms_jru.analyses.session import Session
from zbms_jru.ingestion import ingest
from zbms_jru.record import build_record

START = datetime(2026, 5, 4, 8)
COUNTRY = 453
ANTENNA_M = 4
LEVELS = {"0": 0, "NTC": 1, "1": 2, "2": 3}
REVERSE, NOMINAL, BOTH = 0, 1, 2
TRIP, SERVICE, NONE = 0, 1, 2


def raw(value):
    """Every number as a raw code, whatever its unit."""
    if isinstance(value, dict):
        return {key: each if key == "packet" else raw(each) for key, each in value.items()}
    if isinstance(value, list):
        return [raw(each) for each in value]
    return f"raw {value}" if isinstance(value, int) else value


class Log:
    """A train at 72 km/h (20 m/s) in FS. `x` is its front end; a general record comes every 5 s."""

    def __init__(self, engine=1, edition="4.0.0", start=START):
        self.engine, self.edition, self.start = engine, edition, start
        self.records = []
        self.ms, self.x, self.kmh = 0, 0.0, 72
        self.mode, self.level = "FS", "1"
        self.lrbg, self.origin, self.facing = None, 0.0, NOMINAL
        self.doubt = lambda metres: 4 + 0.02 * metres
        self.recording = self.dated = True

    @property
    def time(self):
        return self.start + timedelta(milliseconds=self.ms)

    def add(self, topic="general", embedded=None, **body):
        if self.recording:
            header = self._header() | {"NID_MESSAGE": topic}
            self.records.append(build_record(self.edition, raw(header), raw(body), embedded))
        return self

    def wait(self, seconds):
        if not self.records:
            self.add()
        end = self.ms + round(seconds * 20) * 50
        while self.ms < end:
            step = min(end, self.ms // 5000 * 5000 + 5000) - self.ms
            self.ms += step
            self.x += self.kmh / 3.6 * step / 1000
            if self.ms % 5000 == 0:
                self.add()
        return self

    def unrecorded(self, action):
        self.recording = False
        action()
        self.recording = True
        return self

    def misdated(self, seconds, action):
        self.ms += 1000 * seconds
        action()
        self.ms -= 1000 * seconds
        return self

    def to(self, metres):
        """Until the antenna is this far past the LRBG."""
        return self.wait((self.origin + metres + ANTENNA_M - self.x) / (self.kmh / 3.6))

    def set(self, **state):
        """Speed, mode or level change at once. A negative speed runs backwards."""
        self.add()
        vars(self).update(state)
        return self.add()

    def slow(self, kmh_per_s):
        while self.kmh > 0:
            self.ms += 1000
            self.x += (self.kmh - kmh_per_s / 2) / 3.6
            self.kmh -= kmh_per_s
            self.add()
        return self

    def group(self, nid_bg, *packets, read=(0, 1), accept=True, counters=(255, 255), **header):
        """Pass balises 3 m apart, in the order of `read`. The packets are in balise 0."""
        header = {"NID_C": COUNTRY, "N_TOTAL": 1, "Q_LINK": 1} | header
        duplicates = header.pop("duplicates", (0, 0))
        origin = self.x - ANTENNA_M
        for n_pig in read:
            if n_pig != read[0]:
                self.wait(abs(3 / (self.kmh / 3.6)))
            origin = self.x - ANTENNA_M if n_pig == 0 else origin
            own = {"N_PIG": n_pig, "M_DUP": duplicates[n_pig], "M_MCOUNT": counters[n_pig]}
            document = {
                "kind": "balise",
                "header": {"M_VERSION": "2.0", "NID_BG": nid_bg} | header | own,
                "packets": list(packets) if n_pig == 0 else [],
            }
            self.add("balise_telegram", build(raw(document)))
        if accept:
            self.lrbg, self.origin = header["NID_C"] << 14 | nid_bg, origin
            self.facing = NOMINAL if (read[0] <= read[-1]) == (self.kmh > 0) else REVERSE
        return self

    def radio(self, number, *packets, lrbg=None, **fields):
        named = self.lrbg if lrbg is None else COUNTRY << 14 | lrbg
        header = {"T_TRAIN": 1, "M_ACK": 0, "NID_LRBG": named or 0}
        document = {"kind": "radio_to_train", "version": "2.0", "packets": list(packets)}
        bits = build(raw(document) | {"header": raw(header | fields) | {"NID_MESSAGE": number}})
        return self.add("from_rbc", bits, NID_C=COUNTRY, NID_RBC=9)

    def brake(self, which, on=1):
        name = "M_BRAKE_ORDER" if self.edition < "3" else "M_BRAKE_COMMAND_STATE"
        return self.add(f"{which}_brake", **{name: on})

    def trip(self):
        return self.set(mode="TR").brake("emergency")

    def status(self, *bits):
        """Bits count from 1, as in SUBSET-027."""
        return self.add("system_status", SYSTEM_STATUS_MESSAGE=sum(1 << bit - 1 for bit in bits))

    def error(self, nid_bg, m_error, nid_c=COUNTRY):
        name = "NID_BG" if self.edition < "3" else "NID_ERRORBG"
        return self.add("balise_error", NID_C=nid_c, M_ERROR=m_error, **{name: nid_bg})

    def driver(self, code):
        return self.add("driver_action", M_DRIVERACTIONS=code)

    def monitoring(self, kind, status, permitted=80):
        body = {"M_SDMTYPE": kind, "M_SDMSUPSTAT": status, "V_PERM": permitted, "V_SBI": 1023}
        body |= {"V_TARGET": 1023, "D_TARGET": 32767, "V_RELEASE": 1023}
        return self.add(
            "speed_monitoring", **body, **({"M_TTI": 0} if self.edition > "3.2" else {})
        )

    def text(self, words, which="start"):
        return self.add(f"plain_text_{which}", L_TEXT=[{"X_TEXT": ord(each)} for each in words])

    def power_up(self):
        self.mode, self.kmh, self.lrbg = "SB", 0, None
        return self.add("cold_movement", M_COLD_MVT=0)

    def _header(self):
        ahead = self.x - self.origin
        doubt = self.doubt(abs(ahead))
        place = [1, 2**24 - 1, 32767, 2, 2, 32767, 32767]
        if self.lrbg is not None:
            side = self.facing if ahead >= 0 else 1 - self.facing
            both = doubt if isinstance(doubt, tuple) else (doubt, doubt)  # over, under
            doubts = [32767 if each is None else round(each) for each in both]
            place = [1, self.lrbg, round(abs(ahead)), self.facing, side, *doubts]
        names = "Q_SCALE NID_LRBG D_LRBG Q_DIRLRBG Q_DLRBG L_DOUBTOVER L_DOUBTUNDER"
        header = {"time": self.time if self.dated else None, "NID_ENGINE": self.engine}
        header |= {"DRIVER_ID": 0, "M_LEVEL": LEVELS[self.level], "M_MODE": self.mode}
        if self.edition < "3":
            header["V_TRAIN"] = abs(self.kmh) // 5
        else:
            header |= {"V_TRAIN": abs(self.kmh) or 1023, "M_VERSION": 32}
        if self.edition == "4.0.0":
            names = (
                "Q_SCALE_SOLR NID_SOLR D_SOLR Q_DIRSOLR Q_DSOLR L_DOUBTOVER_SOLR L_DOUBTUNDER_SOLR"
            )
            header["Q_LRBG"] = int(self.lrbg is not None)
        return header | dict(zip(names.split(), place, strict=True))


def link(metres, nid_bg, reaction=SERVICE, orientation=NOMINAL, nid_c=None, accuracy=2):
    country = {"Q_NEWCOUNTRY": 0} if nid_c is None else {"Q_NEWCOUNTRY": 1, "NID_C": nid_c}
    kind = {"Q_LINKORIENTATION": orientation, "Q_LINKREACTION": reaction, "Q_LOCACC": accuracy}
    return {"D_LINK": metres, "NID_BG": nid_bg} | country | kind


def linking(first, *more, q_dir=NOMINAL, q_scale=1):
    return {"packet": 5, "Q_DIR": q_dir, "Q_SCALE": q_scale, **first, "N_ITER": list(more)}


def write_store(folder, logs):
    """One dump for each edition."""
    for edition in {log.edition for log in logs}:
        dump = folder / f"{edition}.jru"
        dump.write_bytes(b"".join(r for log in logs if log.edition == edition for r in log.records))
        (result,) = ingest(dump, folder / "store", edition=edition)
        assert result.ok and not result.gaps, result
    return folder / "store"


class Cases:
    """Named logs, each a function of a fresh `Log`, with what is expected of it."""

    log_class = Log

    def __init__(self):
        self.cases, self.expected, self.logs = {}, {}, {}

    def add(self, name, expected, write, edition="4.0.0"):
        assert name not in self.cases
        self.cases[name], self.expected[name] = (write, edition), expected

    def case(self, *expected, edition="4.0.0"):
        return lambda write: self.add(write.__name__, list(expected), write, edition)

    def store(self, folder):
        for engine, (name, (write, edition)) in enumerate(self.cases.items(), 1):
            log = self.logs[name] = self.log_class(engine, edition, START + timedelta(days=engine))
            write(log)
            log.wait(5)
        return write_store(folder, self.logs.values())

    def rows(self, store, view, **selection):
        """The rows of a view, by the name of their case."""
        with Session(store, **selection) as session:
            rows = session.view(view).to_pylist(maps_as_pydicts="strict")
        return {
            name: [row for row in rows if row["nid_engine"] == log.engine]
            for name, log in self.logs.items()
        }

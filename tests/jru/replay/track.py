"""Packets from plain values, and a log that starts a mission and notes what the replay must say."""

from tests.jru.analyses.logs import ANTENNA_M, COUNTRY, Cases, Log
from zbms_codec.language import build, language
from zbms_jru.editions import edition
from zbms_jru.simulator.record_templates import fitted
from zbms_jru.simulator.track import telegrams

FOREVER, CALCULATED, NATIONAL = 1023, 126, 127
OS, SH, LS = 0, 1, 2


def packet(number, version="2.0", **codes):
    """For the nominal direction, in metres. A variable that is not given is 0."""
    return telegrams.packet(number, version, **{"Q_DIR": 1, **codes})


def _timer(seconds, stop_m):
    return {"Q_SECTIONTIMER": 1, "T_SECTIONTIMER": seconds, "D_SECTIONTIMERSTOPLOC": stop_m}


def authority(
    end_m, *, number=12, signal=160, loa=0, loa_s=FOREVER, sections=(), timer=None, **more
):
    """`end_m` is the last section's length. `sections` are lengths, or (length, time, stop)."""
    codes = {"V_MAIN": signal // 5, "V_EMA": loa // 5, "T_EMA": loa_s, "L_ENDSECTION": end_m}
    codes["N_ITER"] = [
        {"L_SECTION": each}
        if isinstance(each, int)
        else {"L_SECTION": each[0], **_timer(*each[1:])}
        for each in sections
    ]
    codes |= _timer(*timer) if timer else {}
    if end_timer := more.pop("end_timer", None):
        codes |= {"Q_ENDTIMER": 1, "T_ENDTIMER": end_timer[0], "D_ENDTIMERSTARTLOC": end_timer[1]}
    if danger := more.pop("danger", None):
        codes |= {"Q_DANGERPOINT": 1, "D_DP": danger[0], "V_RELEASEDP": danger[1]}
    if overlap := more.pop("overlap", None):
        names = "D_OL", "V_RELEASEOL", "T_OL", "D_STARTOL"
        codes |= {"Q_OVERLAP": 1, **dict(zip(names, overlap, strict=True))}
    return packet(number, **codes, **more)


def speeds(*elements, end_m=30_000):
    """Each element is (place, km/h) or (place, km/h, further codes). No train length delay."""
    rounds, last = [], 0
    for place, kmh, *more in (*elements, (end_m, 635)):
        rounds.append({"D_STATIC": place - last, "V_STATIC": kmh // 5, "Q_FRONT": 1})
        rounds[-1] |= more[0] if more else {}
        last = place
    return packet(27, **rounds[0], **{"N_ITER#2": rounds[1:]})


def gradients(*elements, end_m=30_000):
    rounds, last = [], 0
    for place, permille in (*elements, (end_m, 255)):
        rounds.append(
            {"D_GRADIENT": place - last, "Q_GDIR": int(permille >= 0), "G_A": abs(permille)}
        )
        last = place
    return packet(21, **rounds[0], N_ITER=rounds[1:])


def level_track(kmh=120, end_m=30_000):
    return speeds((0, kmh), end_m=end_m), gradients((0, 0), end_m=end_m)


def tsr(identity, start_m, length_m, kmh, *, delay=False):
    codes = {"NID_TSR": identity, "D_TSR": start_m, "L_TSR": length_m, "V_TSR": kmh // 5}
    return packet(65, **codes, Q_FRONT=int(not delay))


def mode_area(start_m, length_m, mode=OS, kmh=635, svl=0):
    codes = {"D_MAMODE": start_m, "L_MAMODE": length_m, "M_MAMODE": mode, "V_MAMODE": kmh // 5}
    return packet(80, **codes, Q_MAMODE=svl)


def national(version="2.0", **codes):
    """Unlike the defaults in each speed: SH 25, SR 45, OS 35, LS 90, UN 110, release 15 km/h."""
    usual = {"V_NVSHUNT": 5, "V_NVSTFF": 9, "V_NVONSIGHT": 7, "V_NVLIMSUPERV": 18, "V_NVUNFIT": 22}
    usual |= {"V_NVREL": 3, "Q_NVSBTSMPERM": 1, "V_NVSUPOVTRP": 4, "D_NVOVTRP": 150}
    usual |= {"T_NVOVTRP": 40, "M_NVCONTACT": 2, "T_NVCONTACT": 255, "D_NVSTFF": 32767}
    usual |= {f"A_NVMAXREDADH{n}": 10 for n in (1, 2, 3)} | {"Q_NVLOCACC": 12, "M_NVEBCL": 9}
    countries = {"NID_C": COUNTRY} if version >= "2" else {"N_ITER": [{"NID_C": COUNTRY}]}
    return packet(3, version, **usual | countries | {"Q_DIR": 2} | codes)


class Run(Log):
    """The doubt is 3 m behind and 5 m ahead. The train is 200 m long and brakes with 1 m/s²."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.doubt = lambda metres: (3, 5)
        self.expected = []

    def expect(self, **values):
        """What the view `replay` must hold for a record written now."""
        self.add().expected.append((len(self.records), values))
        return self

    def front(self, metres):
        """Until the front end is this far past the LRBG."""
        return self.to(metres - ANTENNA_M)

    def body(self, topic, **codes):
        messages = edition(self.edition).messages.values()
        return self.add(
            topic, **fitted(next(m for m in messages if m.topic == topic).layout, codes)
        )

    def answer(self, number, stamp=1):
        """A message to the RBC."""
        message = language("2.0").messages[number]
        header = fitted(message.layout, {"NID_MESSAGE": number, "T_TRAIN": stamp})
        report = telegrams.packet(0, "2.0", to_track=True)
        document = {"kind": "radio_to_track", "version": "2.0", "header": header}
        return self.add("to_rbc", build(document | {"packets": [report]}), NID_C=COUNTRY, NID_RBC=9)

    def loop(self, *packets):
        header = {"M_VERSION": "2.0", "NID_C": COUNTRY, "NID_LOOP": 5}
        return self.add(
            "loop_message", build({"kind": "loop", "header": header, "packets": list(packets)})
        )

    def train(self, **codes):
        step = {"A_BRAKE_EMERGENCY_COMP": 100, "M_KWET_RST": 20, "M_KDRY_RST_9": 20}
        model = {"T_BRAKE_EMERGENCY": 40, "T_BRAKE_SERVICE": 40, "N_BRAKE_SECTIONS": [step]}
        model |= {"T_BRAKE_EMERGENCY_REACT": 40, "T_BRAKE_SERVICE_REACT": 40}
        model["N_BRAKE_SECTIONS#2"] = [{"A_BRAKE_SERVICE_COMP": 100}]
        usual = {"V_MAXTRAIN": 32, "L_TRAIN": 200, "Q_BRAKE_CAPT_TYPE": 1, "N_BRAKE_CONF": [model]}
        usual |= {"NC_CDTRAIN": 3, "NC_TRAIN": 4, "M_AXLELOADCAT": 4, "M_LOADINGGAUGE": 3}
        return self.body("train_data", **usual | {"Q_SERVICEBRAKEINTERFACE": 1} | codes)

    def begin(self, *, level="1", train=True, service_brake=1, values=True, **train_codes):
        """From power-up to running in SR, past group 1 with the national values."""
        self.level = level
        self.power_up()
        if self.edition > "3.2":
            self.body("brake_interface", Q_SERVICEBRAKEINTERFACE=service_brake)
        if train:
            self.train(**train_codes)
        self.wait(1).set(mode="SR").set(kmh=36)
        given = values if isinstance(values, dict) else national()
        return self.group(1, *([given] if values else [])).wait(1)

    def go(self, *packets, kmh=72, **options):
        """A mission in FS from group 2, whose packets come by radio in level 2."""
        self.begin(**options).set(kmh=kmh)
        if self.level == "2":
            self.group(2).radio(3, *packets)
        else:
            self.group(2, *packets)
        return self.set(mode="FS")


class Runs(Cases):
    log_class = Run

    def run(self, write=None, *, edition="3.3.0"):
        if write is None:
            return lambda write: self.run(write, edition=edition)
        self.add(write.__name__, None, write, edition)
        return write

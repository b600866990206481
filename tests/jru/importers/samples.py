"""Synthetic entries in the vendors' forms. Their lengths follow SUBSET-026."""

ALSTOM_HEADER = """\
Msg {number}
JRU (
    NID_MESSAGE(SUBSET) : {message}-->{message}
    L_MESSAGE : {length}
    DATE.YEAR : 31
    DATE.MONTH : 5
    DATE.DAY : 4
    TIME.HOUR : 13
    TIME.MINUTES : 2
    TIME.SECONDS : {second}
    TIME.MILLISECONDS : {ms}
    TRAIN_POSITION.Q_SCALE : 2-->10 m scale
    TRAIN_POSITION.NID_C : 453-->Identity number of the country or region = 453
    TRAIN_POSITION.NID_BG : 902-->902
    TRAIN_POSITION.D_LRBG : 4711-->Value = 47110.00  m
    TRAIN_POSITION.Q_DIRLRBG : 0-->Reverse
    TRAIN_POSITION.Q_DLRBG : 1-->Nominal
    TRAIN_POSITION.L_DOUBTOVER : 7-->Over-reading error = 70.00 m
    TRAIN_POSITION.L_DOUBTUNDER : 9-->Under-reading error = 90.00 m
    V_TRAIN : 63-->63 km/h
    DRIVER_ID : Zürcher 77
    NID_ENGINE : 8123
    SYSTEM_VERSION : 33-->Version 2.1
    M_LEVEL : 2-->Level 1
    M_MODE : 1-->On Sight
"""
BRAKE = "EMERGENCY BRAKE COMMAND STATE (\nM_BRAKE_COMMAND_STATE : 1-->Commanded\n)"
TELEGRAM = """\
TELEGRAM FROM BALISE (
EUROBALISEHEADER (
Q_UPDOWN : 1-->Up link telegram
M_VERSION : 32-->Version 2.0
Q_MEDIA : 0-->Balise
N_PIG : 1-->I am the 2nd
N_TOTAL : 2-->3 balises
M_DUP : 0-->No duplicates
M_MCOUNT : 255-->fits all)
NID_C : 453-->453
NID_BG : 903-->903
Q_LINK : 1-->Linked
)
NID_PACKET : 21 -->Gradient Profile
PKT_TK2T_21 (
Q_DIR : 1 -->Nominal
L_PACKET : 78
Q_SCALE : 0 -->10 cm scale
D_GRADIENT : 125 -->12,5 m
Q_GDIR : 1 -->uphill
G_A : 26 -->26 (a = b : c)
niter : 1
D_GRADIENT[0] : 9000 -->900,0 m
Q_GDIR[0] : 0 -->downhill
G_A[0] : 255 -->end
)
{more}NID_PACKET : 255 -->End of information
PKT_TK2T_255 (
)
)"""
TELEGRAM_VALUES = [
    *zip(("Q_UPDOWN", "M_VERSION", "Q_MEDIA", "N_PIG", "N_TOTAL"), (1, 32, 0, 1, 2), strict=True),
    *zip(("M_DUP", "M_MCOUNT", "NID_C", "NID_BG", "Q_LINK"), (0, 255, 453, 903, 1), strict=True),
    *zip(("NID_PACKET", "Q_DIR", "L_PACKET", "Q_SCALE"), (21, 1, 78, 0), strict=True),
    *zip(("D_GRADIENT", "Q_GDIR", "G_A", "N_ITER"), (125, 1, 26, 1), strict=True),
    *zip(("D_GRADIENT", "Q_GDIR", "G_A", "NID_PACKET"), (9000, 0, 255, 255), strict=True),
]


def alstom(body=BRAKE, message=3, length=39, *, second=10, ms=350, number=1):
    return ALSTOM_HEADER.format(**locals()) + f"{body}\n)\n"


def alstom_telegram(more="", **options):
    return alstom(TELEGRAM.format(more=more), 6, 143, **options)


HASLER_TITLES = [
    "Record Id",
    "Date",
    "Time",
    "MESSAGE ID",
    "HEADER",
    "DATA",
    "PACKET RBC",
    "PACKET",
]
HASLER_HEADER = """\
NID_MESSAGE (8): A MESSAGE [{message}]
TRAIN_POSITION:\x20
Q_SCALE (2): 10 cm
NID_LRBG:\x20
    NID_C (10): Somewhere [3], near (4) [453]
    NID_BG (14): 1902
D_LRBG (15): 1.234,50 m [12345]
Q_DIRLRBG (2): Reverse [0]
Q_DLRBG (2): Nominal [1]
L_DOUBTOVER (15): 7,00 m [70]
L_DOUBTUNDER (15): 9,00 m [90]
V_TRAIN (7): 65 km/h [13]\x20
NID_ENGINE (24): 8123\x20
M_LEVEL (3): Level 2 [3]
M_MODE (4): Staff Responsible [2]"""


def hasler(
    number=1, message=3, data="M_BRAKE_STATE (1): Application [1]", radio=None, packets=None
):
    header = HASLER_HEADER.format(message=message)
    return [number, "4/5/31", f"9:2:{number}.35", message, header, data, radio, packets]


def ansaldo(name="MESSAGE_EMERGENCY_BRAKE_STATE", body="M_BRAKE_STATE=Application", second=10):
    position = "0.1;453;1902;1234.5;Reverse;Nominal;7;9.1"
    return (
        f"{name};200;04/05/31;13:02:{second}:50;{position};47;Zürcher;;;;0x4711FFFF;"
        f"Level 2;Staff responsible;{body}\n"
    )

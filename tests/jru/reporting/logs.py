"""Small synthetic logs, a vehicle each, with what makes a picture or a page go wrong."""

from datetime import timedelta
from html.parser import HTMLParser

from tests.jru.analyses.logs import COUNTRY, START, Log, link, linking

DRIVER = "K. Muster 4711"
SCRIPT = "<script>alert(1)</script> $x^2$"
HOLE, EARLY, UNDATED, CLOCK_BACK, UNRELEASED, MANY, NO_COMMAND = range(1, 8)


class Driven(Log):
    def _header(self):
        size = 8 if self.edition < "3" else 16
        return super()._header() | {
            "DRIVER_ID": int.from_bytes(DRIVER.encode().ljust(16, b"\0")[:size])
        }


def logs():
    hole, early, undated, back, held, many, bare = (
        Driven(engine, start=START + timedelta(days=engine)) for engine in range(1, 8)
    )
    # Silent from 20 s to 60 s; the permitted speed is written at 0 s and again at 80 s.
    hole.lrbg = COUNTRY << 14 | 1
    hole.monitoring(0, 0).wait(20).unrecorded(lambda: hole.wait(39)).wait(21).monitoring(0, 0)
    hole.wait(5).brake("emergency").slow(4).brake("emergency", 0).wait(5)

    early.group(10, linking(link(1000, 11))).text(SCRIPT).to(800).group(11, accept=False)
    early.error(11, 0).brake("service").wait(3).brake("emergency").slow(4)
    early.brake("emergency", 0).brake("service", 0).wait(5)

    undated.dated = False
    undated.wait(30).brake("service").slow(4).brake("service", 0)

    back.wait(100)
    back.ms -= 60_000
    back.wait(20).brake("service").wait(2).brake("service", 0).wait(60)

    held.wait(20).brake("emergency").slow(4).wait(60)

    for _ in range(4):
        many.wait(100).brake("service").wait(2).brake("service", 0)
    many.wait(100).trip().slow(4).brake("emergency", 0)

    bare.wait(5).set(mode="TR").slow(12).brake("emergency", 0)
    return [hole, early, undated, back, held, many, bare]


class Page(HTMLParser):
    """What a browser makes of a page: its elements, and the text that it shows."""

    def __init__(self, path):
        super().__init__()
        self.source = path.read_text(encoding="utf-8")
        self.elements, self._words = [], []
        self.feed(self.source)
        self.text = " ".join("".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))
        self._words.append(" " if tag in ("td", "th", "dd", "dt", "p", "br") else "")

    def handle_data(self, data):
        self._words.append("" if self.lasttag == "style" else data)

    def attributes(self, *names):
        return [each[name] for _, each in self.elements for name in names if name in each]

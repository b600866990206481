"""Choosing records by topic: the name that a message has in every edition."""

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

from zbms_codec.errors import InputError
from zbms_codec.wording import spelling_hint
from zbms_jru import editions
from zbms_jru.analyses.session import Session
from zbms_jru.analyses.settings import literal

if TYPE_CHECKING:
    import pyarrow as pa

Topics = str | int | Iterable[str | int] | None
_OF_SIGNAL_TABLES = ("balise_group", "event_text")


@cache
def known_topics() -> list[str]:
    messages = (m for name in editions.EDITIONS for m in editions.edition(name).messages.values())
    return sorted({message.topic for message in messages}.union(_OF_SIGNAL_TABLES))


def topic_names(topics: Topics) -> list[str]:
    """One or several, also with commas between them. Each is a topic or a NID_MESSAGE."""
    if topics is None:
        return []
    given = topics if isinstance(topics, Iterable) and not isinstance(topics, str) else [topics]
    words = (word.strip().lower() for each in given for word in str(each).split(","))
    return [word.replace("-", "_").replace(" ", "_") for word in words if word]


def list_records(session: Session, topics: Topics) -> "pa.Table":
    """The rows of the view `record_list` that have one of the topics; all if none is given."""
    names = topic_names(topics)
    if not names:
        return session.view("record_list")
    listed = literal(names)
    found = session.sql(
        f"""FROM record_list WHERE in_period(time)
        AND (list_contains({listed}, topic) OR list_contains({listed}, nid_message::VARCHAR))"""
    )
    # Loading every edition takes a while, so a name is looked up only if no record has it.
    for name in sorted(set(names) - set(found["topic"].to_pylist())):
        if not name.isdecimal() and name not in known_topics():
            cause = f"no such topic{spelling_hint(name, known_topics())}"
            raise InputError(f"{cause}; the topics are {', '.join(known_topics())}", name)
    return found

from . import structs as structs
from .analyses import Store as Store
from .editions import EDITIONS as EDITIONS
from .ingestion import IngestResult as IngestResult, ingest as ingest
from .record import Record as Record, build_record as build_record, parse_record as parse_record
from .reporting import StoredRecord as StoredRecord, plot as plot, report as report, show as show
from .simulator import SimulatedDump as SimulatedDump, simulate as simulate
from .store import Verification as Verification, verify as verify

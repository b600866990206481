from .page import report as report
from .plotting import plot as plot
from .stored_record import StoredRecord as StoredRecord, show as show

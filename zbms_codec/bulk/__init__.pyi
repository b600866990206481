from .batches import Batch as Batch, Telegram as Telegram, read_batches as read_batches
from .messages import decode_readings as decode_readings
from .table import decode_table as decode_table

"""The records that get written, and the truth that is noted beside them."""

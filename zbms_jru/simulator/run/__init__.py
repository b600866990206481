"""One run of a train: its motion, its driver, and the faults that are planted in it."""

"""The replay: what the on-board knew, rebuilt from the log, and what it then had to do.

`state_machine` steps through the log and leaves a `History` of pictures. `band` gives the
supervision limits under one picture. `verdicts` and `onboard_faults` hold the brake commands
against them. `tables.Replay` is the way in.
"""

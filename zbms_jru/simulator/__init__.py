"""Synthetic recorder dumps with known answers. See docs/simulator.md.

This is a scripted log writer with simple train motion, not a model of an on-board. The truth is
noted as the log is written, and nothing here uses the store or the analyses.
"""

from zbms_jru.simulator.simulation import SimulatedDump, simulate

__all__ = ["SimulatedDump", "simulate"]

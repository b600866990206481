"""Juridical recorder dumps."""

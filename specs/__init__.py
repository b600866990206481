"""Layouts, rule profiles and terms. Data only."""

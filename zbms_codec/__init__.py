"""Eurobalise and Euroloop telegrams."""

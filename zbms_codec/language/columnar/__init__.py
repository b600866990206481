"""Reads many telegrams or radio messages at once: `messages` their headers, `packets` the rest."""

"""What the trackside sends, and in which order a run meets it."""

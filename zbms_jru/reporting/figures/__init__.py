"""Drawing, with matplotlib's figures alone: no pyplot, no window, no state left behind."""

"""The local page of `zbms open`: a server on the loopback address, and its scripts in static/."""

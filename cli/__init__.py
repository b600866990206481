"""The `zbms` command."""

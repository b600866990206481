"""Output formats shared by the commands."""

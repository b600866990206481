"""A scenario file, read strictly into the objects of `model`."""

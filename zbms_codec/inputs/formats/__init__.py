"""One module for each format of telegram file. `interface` says what such a module provides."""

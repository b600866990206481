"""One module for each format of telegram file. `inputs.interface` says what each provides."""

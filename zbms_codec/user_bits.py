"""How many user bits a telegram carries. The air gap and the language both need it."""

# SUBSET-036 4.3.1.2
USER_BITS = {"short": 210, "long": 830}

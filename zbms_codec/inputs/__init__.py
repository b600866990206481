"""Input as people save it: text in any encoding, tables, and telegrams in any form."""

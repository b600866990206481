# The phrases that the views word in English, so that reports can translate them.
phrases:
  identifiers: [ok]

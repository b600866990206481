# Texts that a balise on DB lines sends when its LEU has failed (DB Ril 483.0701, Ausnahme 104,
# annex A01, section 1). The meanings are ours. Not verified: read from scanned text.
- {text: Störung Hauptsignal-Balise, meaning: main signal balise fault}
- {text: Störung Sperrsignal-Balise, meaning: shunting signal balise fault}
- {text: Störung Aufwerte-Balise, meaning: upgrade balise fault}
- {text: Störung Stopp-Balise, meaning: stop balise fault}
- {text: Störung ÜS-Balise, meaning: level crossing monitoring signal balise fault}
- {text: Störung Start-Balise, meaning: start balise fault}
- {text: Störung Levelwechsel-Balise, meaning: level transition balise fault}
- {text: 'Störung Vorsignal-Balise, Halt erwarten!', meaning: 'distant signal balise fault, expect stop'}
- {text: Störung Vorsignalwiederholer-Balise, meaning: repeater signal balise fault}
- {text: 'Störung Balise, langsam fahren!', meaning: 'balise fault, run slowly'}

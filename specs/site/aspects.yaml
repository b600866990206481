# The words by which the name of an aspect is understood. A name is of a kind if it contains one of
# these words or phrases; case, accents and umlaut spelling do not matter. The first kind that fits
# counts. The French and Italian words are model-made.

default: [default, fault, Defaulttelegramm, Störung, Störtelegramm, Störungstelegramm, défaut, dérangement, guasto, perturbazione]
caution: [warning, caution, expect stop, Warnung, Halt erwarten, Vr0, Vr 0, Ks2, Ks 2, avertissement, avvertimento]
stop: [stop, Halt, Haltbegriff, Hp0, Hp 0, rot, red, arrêt, fermata, alt]
dark: [dark, dunkel, éteint, spento, spenta]
flashing: [flashing, blinkend, blinkt, clignotant, lampeggiante]
shunting: [shunting, Rangieren, Rangierfahrt, Sh1, Sh 1, manœuvre, manoeuvre, manovra]
proceed: [proceed, clear, green, Fahrt, grün, Hp1, Hp2, Ks1, voie libre, via libera]

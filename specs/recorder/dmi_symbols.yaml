# What the symbols named by the flags of DMI_SYMB_STATUS show.

LE01: level 0
LE02: level NTC
LE03: level 1
LE04: level 2
LE05: level 3
LE06: level 0 announced
LE07: level 0 to acknowledge
LE08: level NTC announced
LE09: level NTC to acknowledge
LE10: level 1 announced
LE11: level 1 to acknowledge
LE12: level 2 announced
LE13: level 2 to acknowledge
LE14: level 3 announced
LE15: level 3 to acknowledge
MO01: SH
MO02: SH to acknowledge
MO03: override active
MO04: TR
MO05: TR to acknowledge
MO06: PT
MO07: OS
MO08: OS to acknowledge
MO09: SR
MO10: SR to acknowledge
MO11: FS
MO12: NL
MO13: SB
MO14: RV
MO15: RV to acknowledge
MO16: UN
MO17: UN to acknowledge
MO18: SF
MO19: SN
MO20: SN to acknowledge
MO21: LS
MO22: LS to acknowledge
MO23: AD
MO24: SM
ST01: brake intervention
ST02: slippery rail
ST03: radio connection up
ST04: radio connection lost or failed
ST05: hourglass
ST06: reversing allowed
TC01: pantograph is down
TC02: lower pantograph (grey)
TC03: lower pantograph (yellow)
TC04: raise pantograph (grey)
TC05: raise pantograph (yellow)
TC06: neutral section (grey)
TC07: neutral section (yellow)
TC08: neutral section ends (grey)
TC09: neutral section ends (yellow)
TC10: no stopping
TC11: no stopping ahead
TC12: radio hole
TC13: no magnetic shoe brake (grey)
TC14: no magnetic shoe brake (yellow)
TC15: no eddy current brake (grey)
TC16: no eddy current brake (yellow)
TC17: no regenerative brake (grey)
TC18: no regenerative brake (yellow)
TC19: close air intake (grey)
TC20: open air intake (grey)
TC21: close air intake (yellow)
TC22: open air intake (yellow)
TC23: no traction supply (grey)
TC24: no traction supply (yellow)
TC25: AC 25 kV 50 Hz (grey)
TC26: AC 25 kV 50 Hz (yellow)
TC27: AC 15 kV 16.7 Hz (grey)
TC28: AC 15 kV 16.7 Hz (yellow)
TC29: DC 3 kV (grey)
TC30: DC 3 kV (yellow)
TC31: DC 1.5 kV (grey)
TC32: DC 1.5 kV (yellow)
TC33: DC 600/750 V (grey)
TC34: DC 600/750 V (yellow)
TC35: sound horn
TC36: tunnel stopping area
TC37: tunnel stopping area ahead
DR01: speed/distance toggle
DR02: track ahead free question
DR03: geographical position
DR04: acknowledge key
DR05: tunnel stopping area toggle
LX01: unprotected level crossing
LS01: LS speed frame
BTMA: BTM alarm reaction inhibited (name not in the DMI symbol tables; presumably ST07)
ATO01: ATO selected
ATO02: ATO ready
ATO03: ATO engaged
ATO04: ATO disengaging
ATO05: ATO failed
ATO06: stopped beyond the window
ATO07: stopped short of the window
ATO08: stopped in the window
ATO09: hold train
ATO10: open doors on both sides
ATO11: open left doors
ATO12: open right doors
ATO13: doors open
ATO14: close doors
ATO15: ATO is closing doors
ATO16: doors closed
ATO17: no stop skipped
ATO18: trackside asks to skip stop
ATO19: driver asks to skip stop
ATO20: coast
SM01: SM forward
SM02: SM backward

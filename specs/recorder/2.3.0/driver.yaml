# SUBSET-027 2.3.0: driver actions and events.

messages:
  5: {name: EVENTS, topic: event, fields: [M_EVENTS]}

variables:
  M_EVENTS:
    bits: 8
    kind: enum
    values:
      1: service brake failed
      2: standstill supervision intervened
      3: roll-away supervision intervened
      4: reverse movement supervision intervened
      5: override of EOA
      6: loop transmission error
      7: odometer failed
      8: passenger brake applied
      9: RBC version incompatible
      10: override of EOA ended
      11: stopped for unsuitable route
    verified: false
    note: codes taken from 2.2.4
  M_DRIVERACTIONS:
    values:
      10: acknowledged level STM
      13: chose RV
      14: chose override of EOA
      15: overrode route suitability
      16: released emergency brake
      18: left NL
      19: started mission
      20: opened data entry
      21: confirmed data
      27: showed speeds and target distance
      28: chose a language
      29: showed geographical position
      30: closed desk
      31: changed SR distance
      32: changed SR speed
      33: chose level 0
      34: chose level 1
      35: chose level 2
      36: chose level 3
      37: chose level STM
      25: null
      38: null
      39: null
      40: null
      41: null
      42: null
    verified: false
    note: >-
      codes taken from 2.2.9; 0..12 match Baseline 3, whose level selections are one higher
      (34..38), so 25 and above are doubtful
    spare: null

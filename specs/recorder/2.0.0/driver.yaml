# SUBSET-027 2.0.0: driver actions and events.

variables:
  M_EVENTS:
    values:
      6: balise transmission error
      7: radio transmission error
      8: loop transmission error
      9: odometer failed
      10: passenger brake applied
      11: RBC version incompatible
      12: STM failed
  M_DRIVERACTIONS:
    values:
      1: acknowledged FS
      2: acknowledged SH
      3: acknowledged trip
      4: acknowledged SR
      5: acknowledged UN
      6: acknowledged RV
      7: acknowledged level 0
      8: acknowledged level 1
      9: acknowledged level 2
      10: acknowledged level 3
      11: acknowledged level STM
      12: chose SH
      13: chose NL
      14: chose RV
      15: chose override of EOA
      16: overrode route suitability
      17: released emergency brake
      18: left SH
      19: left NL
      20: started mission
      21: opened data entry
      22: confirmed data
      23: confirmed track ahead free
      24: acknowledged plain text
      25: acknowledged fixed text
      26: opened doors
      27: closed doors
      28: raised pantograph
      29: lowered pantograph
      30: main power off
      31: main power on
      32: opened circuit breaker
      33: closed circuit breaker
      34: air conditioning off
      35: air conditioning on
      36: regenerative brake off
      37: regenerative brake on
      38: eddy current brake off
      39: eddy current brake on
      40: magnetic shoe brake off
      41: magnetic shoe brake on
      42: changed traction power
      43: confirmed train integrity
      44: applied emergency brake
      45: applied service brake
      46: showed speeds and target distance
      47: showed permitted speed
      48: acknowledged SN
      49: acknowledged SE
      50: train integrity lost

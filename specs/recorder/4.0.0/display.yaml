# SUBSET-027 4.0.0: texts, sounds, speeds and distances shown to the driver.

groups:
  text: [L_TEXT, {repeat: L_TEXT, fields: [X_TEXT]}]
  supervision: [M_SDMTYPE, M_SDMSUPSTAT, V_PERM, V_SBI, V_TARGET, D_TARGET, V_RELEASE]

messages:
  16: {name: START DISPLAYING FIXED TEXT MESSAGE, topic: fixed_text_start, fields: [Q_TEXT]}
  17: {name: STOP DISPLAYING FIXED TEXT MESSAGE, topic: fixed_text_stop, fields: [Q_TEXT]}
  18: {name: START DISPLAYING PLAIN TEXT MESSAGE, topic: plain_text_start, fields: [{use: text}]}
  19: {name: STOP DISPLAYING PLAIN TEXT MESSAGE, topic: plain_text_stop, fields: [{use: text}]}
  20:
    name: SPEED AND DISTANCE MONITORING INFORMATION
    topic: speed_monitoring
    fields: [{use: supervision}, M_TTI]
  22: {name: DMI SOUND STATUS, topic: dmi_sounds, fields: [DMI_SOUND_STATUS]}
  23: {name: DMI SYSTEM STATUS MESSAGE, topic: system_status, fields: [SYSTEM_STATUS_MESSAGE]}
  44:
    name: LOWEST SUPERVISED SPEED WITHIN THE MOVEMENT AUTHORITY
    topic: lowest_supervised_speed
    fields: [V_LSSMA]
  46: {name: SET SPEED, topic: set_speed, fields: [V_SETSPEED]}
  53: {name: TARGET ADVICE SPEED, topic: target_advice_speed, fields: [V_TARGETADVICESPEED]}

variables:
  M_SDMTYPE: {bits: 2, kind: enum, values: {0: CSM, 1: TSM, 2: RSM}, spare: [[3, 3]]}
  M_SDMSUPSTAT:
    bits: 3
    kind: enum
    values: {0: normal, 1: indication, 2: overspeed, 3: warning, 4: intervention}
    spare: [[5, 7]]
  V_PERM: {bits: 10, unit: km/h, values: {1023: not shown}, spare: [[601, 1022]]}
  V_SBI: {bits: 10, unit: km/h, values: {1023: not shown}, spare: [[601, 1022]]}
  V_TARGET: {bits: 10, unit: km/h, values: {1023: not shown}, spare: [[601, 1022]]}
  D_TARGET: {bits: 15, unit: m, values: {32767: not shown}}
  V_RELEASE: {bits: 10, unit: km/h, values: {1023: not shown}, spare: [[601, 1022]]}
  M_TTI:
    bits: 4
    values: {0: not shown}
    spare: [[11, 15]]
    note: '1..10 is the size of the time-to-indication square, in steps of 5 x 5 cells; not seconds'
  DMI_SOUND_STATUS:
    bits: 3
    kind: bitset
    flags: {0: Sinfo (information), 1: S1 (overspeed), 2: S2 (warning)}
  SYSTEM_STATUS_MESSAGE:
    bits: 31
    kind: bitset
    flags:
      0: balise could not be read
      1: trackside malfunction
      2: communication error
      3: entering FS
      4: entering OS
      5: runaway movement
      6: SH refused
      7: SH request failed
      8: trackside incompatible
      9: train data changed
      10: train rejected
      11: EOA/LOA passed without authority
      12: no MA at level transition
      13: SR distance overrun
      14: stop order in SH
      15: stop order in SR
      16: emergency stop
      17: RV distance overrun
      18: track description missing
      19: 'route unsuitable: axle load'
      20: 'route unsuitable: loading gauge'
      21: 'route unsuitable: traction system'
      22: GSM-R registration failed
      23: FRMCS registration failed
      24: PT distance overrun
      25: NL no longer permitted
      26: odometer impaired
      27: SM refused
      28: SM request failed
      29: entering SM
      30: safe consist length lost
    verified: false
    note: >-
      the standard contradicts itself: 29 bits in the message table, 31 bits and 31 flags in the
      variable table
  V_LSSMA: {bits: 10, unit: km/h, values: {1023: not shown}, spare: [[601, 1022]]}
  V_SETSPEED: {bits: 10, unit: km/h, values: {1023: not shown}, spare: [[601, 1022]]}
  V_TARGETADVICESPEED: {bits: 10, unit: km/h, values: {1023: not shown}, spare: [[601, 1022]]}

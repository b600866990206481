# SUBSET-027 4.0.0: what the driver does and enters.

messages:
  11: {name: DRIVER'S ACTIONS, topic: driver_action, fields: [M_DRIVERACTIONS]}
  24:
    name: RBC CONTACT INFORMATION ENTERED BY THE DRIVER
    topic: rbc_contact
    fields:
      - Q_RBCENTRY
      - {if: {Q_RBCENTRY: [2, 3]}, fields: [NID_C, NID_RBC]}
      - {if: {Q_RBCENTRY: [3]}, fields: [NID_RADIO]}
  25: {name: SR SPEED/DISTANCE ENTERED BY THE DRIVER, topic: sr_data, fields: [D_SR, V_SR]}
  26: {name: NTC SELECTED, topic: ntc_selected, fields: [NID_NTC]}
  28:
    name: VIRTUAL BALISE COVER SET BY THE DRIVER
    topic: vbc_set
    fields: [NID_VBCMK, NID_C, T_VBC]
  29:
    name: VIRTUAL BALISE COVER REMOVED BY THE DRIVER
    topic: vbc_removed
    fields: [NID_C, NID_VBCMK]
  48: {name: RADIO NETWORK ID ENTERED BY THE DRIVER, topic: radio_network, fields: [NID_MN]}
  49:
    name: TRAIN RUNNING NUMBER ENTERED BY THE DRIVER
    topic: train_running_number
    fields: [NID_OPERATIONAL]

variables:
  M_DRIVERACTIONS:
    bits: 8
    kind: enum
    values:
      0: acknowledged OS
      1: acknowledged SH
      2: acknowledged trip
      3: acknowledged SR
      4: acknowledged UN
      5: acknowledged RV
      6: acknowledged level 0
      7: acknowledged that NL is no longer permitted
      8: chose SM
      9: left SM
      10: acknowledged level NTC
      11: chose SH
      12: chose NL
      13: acknowledged LS
      14: chose override
      15: chose to keep shunting after desk closure
      16: acknowledged brake release
      17: left SH
      18: chose isolation
      19: pressed start
      20: opened train data entry
      21: validated train data
      22: confirmed track ahead free
      23: acknowledged plain text
      24: acknowledged fixed text
      25: hid supervision limits
      26: confirmed train integrity
      27: showed supervision limits
      28: acknowledged SN
      29: chose a language
      30: showed geographical position
      31: hid geographical position
      32: chose slippery rail
      33: chose non-slippery rail
      34: chose level 0
      35: chose level 1
      36: chose level 2
      38: chose level NTC
      39: showed tunnel stopping area
      40: hid tunnel stopping area
      41: scrolled up
      42: scrolled down
      43: switched ATO on
      44: put ATO on stand-by
      45: engaged ATO
      46: disengaged ATO
      47: asked to skip ATO stop
      48: withdrew skip of ATO stop
      49: inhibited BTM alarm reaction
      50: restored BTM alarm reaction
      51: chose network type FRMCS
      52: chose network type FRMCS+GSM-R
      53: chose network type GSM-R
      54: accepted mission with one radio system
      55: declined mission with one radio system
    spare: [[37, 37]]
  Q_RBCENTRY:
    bits: 2
    kind: enum
    values:
      0: last known RBC
      1: short number
      2: RBC data entered (FRMCS)
      3: RBC data entered (GSM-R)
  D_SR: {bits: 17, unit: m, spare: [[100001, 131071]]}
  V_SR: {bits: 10, unit: km/h, spare: [[601, 1023]]}

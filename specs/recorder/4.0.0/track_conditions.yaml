# SUBSET-027 4.0.0: track conditions passed to the train.

messages:
  45:
    name: TRACK CONDITIONS
    topic: track_conditions
    fields:
      - Q_SCALE
      - N_TRACKCOND_TI
      - repeat: N_TRACKCOND_TI
        fields:
          - M_TRACKCOND_TI
          - {if: {M_TRACKCOND_TI: [0, 1, 9]}, fields: [D_MINSFE_TO_END]}
          - {if: {M_TRACKCOND_TI: [2, 3, 4, 5, 6]}, fields: [D_MINSRE_TO_END]}
          - if: {M_TRACKCOND_TI: [7]}
            fields: [M_VOLTAGE, {unless: {M_VOLTAGE: [0]}, fields: [NID_CTRACTION]}]
          - {if: {M_TRACKCOND_TI: [8]}, fields: [M_CURRENT]}
          - {if: {M_TRACKCOND_TI: [9]}, fields: [M_PLATFORM, Q_PLATFORM]}
          - D_MAXSFE_TO_START

variables:
  N_TRACKCOND_TI: {bits: 5, spare: [[0, 0], [28, 31]]}
  M_TRACKCOND_TI:
    bits: 4
    kind: enum
    values:
      0: 'powerless: lower pantograph'
      1: 'powerless: open main switch'
      2: air tightness
      3: no regenerative brake
      4: no magnetic shoe brake
      5: no eddy current brake for emergency braking
      6: no eddy current brake for service braking
      7: traction system changes
      8: current limit changes
      9: platform
    spare: [[10, 15]]
  D_MINSFE_TO_END: {bits: 16, signed: true, unit: m, scaled_by: Q_SCALE}
  D_MINSRE_TO_END: {bits: 15, unit: m, scaled_by: Q_SCALE}
  D_MAXSFE_TO_START:
    bits: 16
    signed: true
    unit: m
    scaled_by: Q_SCALE
    values: {32768: not relevant}

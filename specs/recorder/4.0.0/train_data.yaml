# SUBSET-027 4.0.0: train data.

groups:
  brake_interface: []
  lambda_delays: [T_BRAKE_SERVICE_REACT, T_BRAKE_SERVICE_TO_STOP, T_BRAKE_SERVICE_TO_SPEED]
  emergency_delays: [T_BRAKE_EMERGENCY_REACT, T_BRAKE_EMERGENCY]
  service_delays: [T_BRAKE_SERVICE_REACT, T_BRAKE_SERVICE]

messages:
  2:
    name: TRAIN DATA
    topic: train_data
    fields:
      - V_MAXTRAIN
      - NC_CDTRAIN
      - NC_TRAIN
      - L_TRAIN
      - T_TRACTION_CUT_OFF
      - M_BRAKE_POSITION
      - M_NOM_ROT_MASS
      - {use: brake_interface}
      - Q_BRAKE_CAPT_TYPE
      - if: {Q_BRAKE_CAPT_TYPE: [0]}
        fields:
          - M_BRAKE_PERCENTAGE
          - N_BRAKE_CONF
          - {repeat: N_BRAKE_CONF, plus: 1, fields: [M_BRAKE_LAMBDA_CONF, {use: lambda_delays}]}
      - if: {Q_BRAKE_CAPT_TYPE: [1]}
        fields:
          - N_BRAKE_CONF
          - repeat: N_BRAKE_CONF
            plus: 1
            fields:
              - M_BRAKE_GAMMA_CONF
              - {use: emergency_delays}
              - N_BRAKE_SECTIONS
              - repeat: N_BRAKE_SECTIONS
                fields:
                  - V_BRAKE_EMERGENCY_COMP
                  - A_BRAKE_EMERGENCY_COMP
                  - M_KDRY_RST_0
                  - M_KDRY_RST_1
                  - M_KDRY_RST_2
                  - M_KDRY_RST_3
                  - M_KDRY_RST_4
                  - M_KDRY_RST_5
                  - M_KDRY_RST_6
                  - M_KDRY_RST_7
                  - M_KDRY_RST_8
                  - M_KDRY_RST_9
                  - M_KWET_RST
              - {use: service_delays}
              - N_BRAKE_SECTIONS
              - {repeat: N_BRAKE_SECTIONS, fields: [V_BRAKE_SERVICE_COMP, A_BRAKE_SERVICE_COMP]}
      - M_LOADINGGAUGE
      - N_AXLE
      - M_AXLELOADCAT
      - N_ITER
      - {repeat: N_ITER, fields: [M_VOLTAGE, {unless: {M_VOLTAGE: [0]}, fields: [NID_CTRACTION]}]}
      - N_ITER
      - {repeat: N_ITER, fields: [NID_NTC]}
      - M_AIRTIGHT

variables:
  T_TRACTION_CUT_OFF: {bits: 12, unit: s, step: 0.01}
  M_BRAKE_POSITION:
    bits: 2
    kind: enum
    values: {0: passenger P, 1: freight P, 2: freight G}
    spare: [[3, 3]]
  M_NOM_ROT_MASS: {bits: 5, unit: '%', values: {16: unknown}, spare: [[17, 31]]}
  Q_BRAKE_CAPT_TYPE: {bits: 1, kind: enum, values: {0: lambda train, 1: gamma train}}
  M_BRAKE_PERCENTAGE: {bits: 8, unit: '%', spare: [[251, 255]]}
  N_BRAKE_CONF:
    bits: 4
    note: 'codes 0..15 stand for 1..16 configurations, hence "plus: 1" on its repeats'
  M_BRAKE_LAMBDA_CONF:
    bits: 3
    kind: bitset
    flags: {0: regenerative brake, 1: eddy current brake, 2: Ep brake}
  T_BRAKE_SERVICE_REACT: {bits: 12, unit: s, step: 0.05}
  T_BRAKE_SERVICE_TO_STOP:
    title: T_BRAKE_SERVICE in the standard
    bits: 12
    unit: s
    step: 0.05
    note: build-up time for a target speed of 0
  T_BRAKE_SERVICE_TO_SPEED:
    title: T_BRAKE_SERVICE in the standard
    bits: 12
    unit: s
    step: 0.05
    note: build-up time for a target speed above 0
  M_BRAKE_GAMMA_CONF:
    bits: 4
    kind: bitset
    flags: {0: regenerative brake, 1: eddy current brake, 2: magnetic shoe brake, 3: Ep brake}
  T_BRAKE_EMERGENCY_REACT: {bits: 12, unit: s, step: 0.05}
  T_BRAKE_EMERGENCY: {bits: 12, unit: s, step: 0.05}
  N_BRAKE_SECTIONS: {bits: 3, spare: [[0, 0]]}
  V_BRAKE_EMERGENCY_COMP: {bits: 10, unit: km/h, spare: [[601, 1023]]}
  A_BRAKE_EMERGENCY_COMP: {bits: 8, unit: m/s2, step: 0.01}
  M_KDRY_RST_0: {title: M_KDRY_RST in the standard, bits: 5, step: 0.05, note: for M_NVEBCL = 0}
  M_KDRY_RST_1: {title: M_KDRY_RST in the standard, bits: 5, step: 0.05, note: for M_NVEBCL = 1}
  M_KDRY_RST_2: {title: M_KDRY_RST in the standard, bits: 5, step: 0.05, note: for M_NVEBCL = 2}
  M_KDRY_RST_3: {title: M_KDRY_RST in the standard, bits: 5, step: 0.05, note: for M_NVEBCL = 3}
  M_KDRY_RST_4: {title: M_KDRY_RST in the standard, bits: 5, step: 0.05, note: for M_NVEBCL = 4}
  M_KDRY_RST_5: {title: M_KDRY_RST in the standard, bits: 5, step: 0.05, note: for M_NVEBCL = 5}
  M_KDRY_RST_6: {title: M_KDRY_RST in the standard, bits: 5, step: 0.05, note: for M_NVEBCL = 6}
  M_KDRY_RST_7: {title: M_KDRY_RST in the standard, bits: 5, step: 0.05, note: for M_NVEBCL = 7}
  M_KDRY_RST_8: {title: M_KDRY_RST in the standard, bits: 5, step: 0.05, note: for M_NVEBCL = 8}
  M_KDRY_RST_9: {title: M_KDRY_RST in the standard, bits: 5, step: 0.05, note: for M_NVEBCL = 9}
  M_KWET_RST: {bits: 5, step: 0.05}
  T_BRAKE_SERVICE: {bits: 12, unit: s, step: 0.05}
  V_BRAKE_SERVICE_COMP: {bits: 10, unit: km/h, spare: [[601, 1023]]}
  A_BRAKE_SERVICE_COMP: {bits: 8, unit: m/s2, step: 0.01}

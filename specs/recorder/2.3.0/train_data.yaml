# SUBSET-027 2.3.0: train data.

groups:
  brake_delays: [T_SERVICE_DELAY, T_EMERGENCY_DELAY]
  traction: [{use: traction_list}]
  traction_list: [N_ITER, {repeat: N_ITER, fields: [M_TRACTION]}]
  radio_contact: [NID_MN, NID_C, NID_RBC, NID_RADIO, NID_OPERATIONAL]

messages:
  2:
    name: DATA ENTRY COMPLETED
    verified: false
    note: one decoder only; up to M_ADHESION a second agrees for 2.2.9
    fields:
      - V_MAXTRAIN
      - NC_TRAIN
      - L_TRAIN
      - N_SERVICE_SECTIONS
      - {repeat: N_SERVICE_SECTIONS, fields: [V_SERVICEDECEL_CAP, A_SERVICEDECEL_CAP]}
      - N_EMERGENCY_SECTIONS
      - {repeat: N_EMERGENCY_SECTIONS, fields: [V_EMERGENCYDECEL_CAP, A_EMERGENCYDECEL_CAP]}
      - T_CUT_OFF
      - {use: brake_delays}
      - M_LOADINGGAUGE
      - M_AXLELOAD
      - {use: traction}
      - M_AIRTIGHT
      - M_ADHESION
      - {use: radio_contact}

variables:
  N_SERVICE_SECTIONS: {bits: 3}
  V_SERVICEDECEL_CAP: {bits: 10}
  A_SERVICEDECEL_CAP: {bits: 8, unit: m/s2, step: 0.01}
  N_EMERGENCY_SECTIONS: {bits: 3}
  V_EMERGENCYDECEL_CAP: {bits: 10}
  A_EMERGENCYDECEL_CAP: {bits: 8, unit: m/s2, step: 0.01}
  T_CUT_OFF: {bits: 12, note: resolution unknown}
  T_SERVICE_DELAY: {bits: 12, note: resolution unknown}
  T_EMERGENCY_DELAY: {bits: 12, note: resolution unknown}
  NID_MN: {bits: 24, kind: bcd}

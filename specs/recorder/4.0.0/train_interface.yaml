# SUBSET-027 4.0.0: commands to the train and inputs from it.

messages:
  3: {name: EMERGENCY BRAKE COMMAND STATE, topic: emergency_brake, fields: [M_BRAKE_COMMAND_STATE]}
  4: {name: SERVICE BRAKE COMMAND STATE, topic: service_brake, fields: [M_BRAKE_COMMAND_STATE]}
  15: {name: INFORMATION FROM COLD MOVEMENT DETECTOR, topic: cold_movement, fields: [M_COLD_MVT]}
  30: {name: SLEEPING INPUT, topic: sleeping_input, fields: [M_SLEEPING]}
  31: {name: PASSIVE SHUNTING INPUT, topic: passive_shunting_input, fields: [M_PASSIVE_SHUNTING]}
  32: {name: NON LEADING INPUT, topic: non_leading_input, fields: [M_NON_LEADING]}
  33: {name: REGENERATIVE BRAKE STATUS, topic: regenerative_brake, fields: [M_RB_STATUS]}
  34: {name: MAGNETIC SHOE BRAKE STATUS, topic: magnetic_shoe_brake, fields: [M_MSB_STATUS]}
  35: {name: EDDY CURRENT BRAKE STATUS, topic: eddy_current_brake, fields: [M_ECB_STATUS]}
  36: {name: ELECTRO PNEUMATIC BRAKE STATUS, topic: electro_pneumatic_brake, fields: [M_EP_STATUS]}
  37: {name: ADDITIONAL BRAKE STATUS, topic: additional_brake, fields: [M_AB_STATUS]}
  38:
    name: CAB STATUS
    topic: cab_status
    fields: [M_CAB_A_STATUS, Q_CAB_B, {if: {Q_CAB_B: [1]}, fields: [M_CAB_B_STATUS]}]
  39:
    name: DIRECTION CONTROLLER POSITION
    topic: direction_controller
    fields: [M_DIRECTION_CONTROLLER]
  40: {name: TRACTION STATUS, topic: traction_status, fields: [M_TRACTION_STATUS]}
  41: {name: TYPE OF TRAIN DATA ENTRY, topic: train_data_entry, fields: [M_TRAIN_DATA_ENTRY]}
  43: {name: TRACTION CUT OFF COMMAND STATE, topic: traction_cut_off, fields: [M_TCO_COMMAND_STATE]}
  47:
    name: BRAKE AND TRACTION INTERFACE CONFIGURATION
    topic: brake_interface
    fields:
      - Q_SERVICEBRAKEINTERFACE
      - Q_SERVICEBRAKEFEEDBACK
      - M_REGENERATIVEBRAKE
      - M_EDDYCURRENTBRAKE
      - M_MAGNETICSHOEBRAKE
      - M_ELECTROPNEUMATICBRAKE
      - Q_SPECADDBRAKEINDADH
      - Q_TRACTIONCUTOFFINTERFACE
  50: {name: TRAIN INTEGRITY INFORMATION, topic: train_integrity, fields: [M_TRAIN_INTEGRITY_INFO]}
  51: {name: REMOTE SHUNTING STATE, topic: remote_shunting, fields: [M_REMOTE_SHUNTING_STATE]}
  54:
    name: OVERALL CONSIST LENGTH
    topic: consist_length
    fields:
      - Q_OVCONSISTLENGTH
      - if: {Q_OVCONSISTLENGTH: [1]}
        fields:
          - L_CONSISTFRONTCABANOM
          - L_CONSISTFRONTCABAMIN
          - L_CONSISTFRONTCABAMAX
          - L_CONSISTREARCABANOM
          - L_CONSISTREARCABAMIN
          - L_CONSISTREARCABAMAX

variables:
  M_BRAKE_COMMAND_STATE: {bits: 1, kind: enum, values: {0: not commanded, 1: commanded}}
  M_COLD_MVT:
    bits: 2
    kind: enum
    values: {0: did not move, 1: moved, 2: no information}
    spare: [[3, 3]]
  M_SLEEPING: {bits: 1, kind: enum, values: {0: not requested, 1: requested}}
  M_PASSIVE_SHUNTING: {bits: 1, kind: enum, values: {0: not permitted, 1: permitted}}
  M_NON_LEADING: {bits: 1, kind: enum, values: {0: not permitted, 1: permitted}}
  M_RB_STATUS: {bits: 1, kind: enum, values: {0: inactive, 1: active}}
  M_MSB_STATUS: {bits: 1, kind: enum, values: {0: inactive, 1: active}}
  M_ECB_STATUS: {bits: 1, kind: enum, values: {0: inactive, 1: active}}
  M_EP_STATUS: {bits: 1, kind: enum, values: {0: inactive, 1: active}}
  M_AB_STATUS: {bits: 1, kind: enum, values: {0: inactive, 1: active}}
  M_CAB_A_STATUS: {bits: 1, kind: enum, values: {0: inactive, 1: active}}
  Q_CAB_B: {bits: 1, kind: enum, values: {0: absent, 1: present}}
  M_CAB_B_STATUS: {bits: 1, kind: enum, values: {0: inactive, 1: active}}
  M_DIRECTION_CONTROLLER:
    bits: 2
    kind: enum
    values: {0: neutral, 1: backward, 2: forward}
    spare: [[3, 3]]
  M_TRACTION_STATUS: {bits: 1, kind: enum, values: {0: 'off', 1: 'on'}}
  M_TRAIN_DATA_ENTRY:
    bits: 2
    kind: enum
    values: {0: fixed, 1: flexible, 2: switchable}
    spare: [[3, 3]]
  M_TCO_COMMAND_STATE: {bits: 1, kind: enum, values: {0: not commanded, 1: commanded}}
  Q_SERVICEBRAKEINTERFACE: {bits: 1, kind: enum, values: {0: absent, 1: present}}
  Q_SERVICEBRAKEFEEDBACK: {bits: 1, kind: enum, values: {0: absent, 1: present}}
  M_REGENERATIVEBRAKE:
    bits: 2
    kind: enum
    values:
      0: no interface
      1: counts for emergency brake
      2: counts for service brake
      3: counts for both
  M_EDDYCURRENTBRAKE:
    bits: 2
    kind: enum
    values:
      0: no interface
      1: counts for emergency brake
      2: counts for service brake
      3: counts for both
  M_MAGNETICSHOEBRAKE:
    bits: 2
    kind: enum
    values: {0: no interface, 1: counts for emergency brake}
    spare: [[2, 3]]
  M_ELECTROPNEUMATICBRAKE:
    bits: 2
    kind: enum
    values: {0: no interface, 1: counts for service brake, 2: counts for both}
    spare: [[3, 3]]
  Q_SPECADDBRAKEINDADH: {bits: 1, kind: enum, values: {0: absent, 1: present}}
  Q_TRACTIONCUTOFFINTERFACE: {bits: 1, kind: enum, values: {0: absent, 1: present}}
  M_TRAIN_INTEGRITY_INFO: {bits: 2, kind: enum, values: {0: confirmed, 1: lost, 2: unknown}}
  M_REMOTE_SHUNTING_STATE: {bits: 1, kind: enum, values: {0: not permitted, 1: permitted}}
  Q_OVCONSISTLENGTH: {bits: 1, kind: enum, values: {0: not available, 1: available}}
  L_CONSISTFRONTCABANOM: {bits: 12, unit: m}
  L_CONSISTFRONTCABAMIN: {bits: 12, unit: m}
  L_CONSISTFRONTCABAMAX: {bits: 12, unit: m}
  L_CONSISTREARCABANOM: {bits: 12, unit: m}
  L_CONSISTREARCABAMIN: {bits: 12, unit: m}
  L_CONSISTREARCABAMAX: {bits: 12, unit: m}

# Packets: national values.

direction: track_to_train

groups:
  brake_permissions: [Q_NVGUIPERM, Q_NVSBFBPERM, Q_NVINHSMICPERM]
  adhesion_caps: [A_NVMAXREDADH1, A_NVMAXREDADH2, A_NVMAXREDADH3]
  kv_step: [V_NVKVINT, M_NVKVINT, {if: {Q_NVKVINTSET: [1]}, fields: [M_NVKVINT]}]
  kv_set:
    - Q_NVKVINTSET
    - {if: {Q_NVKVINTSET: [1]}, fields: [A_NVP12, A_NVP23]}
    - {use: kv_step}
    - N_ITER
    - {repeat: N_ITER, fields: [{use: kv_step}]}
  kr_step: [L_NVKRINT, M_NVKRINT]
  correction_factors:
    - M_NVAVADH
    - M_NVEBCL
    - Q_NVKINT
    - if: {Q_NVKINT: [1]}
      fields:
        - {use: kv_set}
        - N_ITER
        - {repeat: N_ITER, fields: [{use: kv_set}]}
        - {use: kr_step}
        - N_ITER
        - {repeat: N_ITER, fields: [{use: kr_step}]}
        - M_NVKTINT

packets:
  - number: 3
    name: National values
    media: [balise, RBC]
    clause: "7.4.2.1.1, 6.5.1.5.4"
    fields:
      - {use: scaled_head}
      - D_VALIDNV
      - {for: &from_2_0 ["2.0", "2.1", "2.2", "2.3", "3.0"], fields: [NID_C]}
      - N_ITER
      - {repeat: N_ITER, fields: [NID_C]}
      - V_NVSHUNT
      - V_NVSTFF
      - V_NVONSIGHT
      - {for: *from_2_0, fields: [V_NVLIMSUPERV]}
      - V_NVUNFIT
      - V_NVREL
      - D_NVROLL
      - Q_NVSBTSMPERM
      - Q_NVEMRRLS
      - {for: *from_2_0, fields: [{use: brake_permissions}]}
      - V_NVALLOWOVTRP
      - V_NVSUPOVTRP
      - D_NVOVTRP
      - T_NVOVTRP
      - D_NVPOTRP
      - M_NVCONTACT
      - T_NVCONTACT
      - M_NVDERUN
      - D_NVSTFF
      - Q_NVDRIVER_ADHES
      - {for: *from_2_0, fields: [{use: adhesion_caps}, Q_NVLOCACC, {use: correction_factors}]}

  - number: 203
    name: National values for braking curves
    media: [balise, RBC]
    versions: ["1.1"]
    clause: "6.5.1.5.22"
    note: "needs packet 3 in the same message"
    fields: [{use: head}, {use: brake_permissions}, {use: adhesion_caps}, {use: correction_factors}]

# Variables: national values (SUBSET-026 7.5, with the exceptions of 6.5).

A_NVMAXREDADH1:
  title: "deceleration cap on slippery rail, passenger P with adhesion-independent brakes"
  bits: 6
  unit: m/s2
  step: 0.05
  values: &no_cap
    61: "no cap, show target info"
    62: "no cap, show time to indication"
    63: "no cap, nothing extra shown"
  versions:
    - for: ["1.1", "2.0"]
      values: {}
      later_values: *no_cap
      later_edition: SRS 3.6.0
      note: "plain number up to 3.15 in SRS 3.3.0 and 3.4.0; later on-boards read 61-63 as the special codes"
A_NVMAXREDADH2:
  title: "deceleration cap on slippery rail, passenger P without adhesion-independent brakes"
  bits: 6
  unit: m/s2
  step: 0.05
  values: *no_cap
  versions:
    - for: ["1.1", "2.0"]
      values: {}
      later_values: *no_cap
      later_edition: SRS 3.6.0
      note: "plain number up to 3.15 in SRS 3.3.0 and 3.4.0; later on-boards read 61-63 as the special codes"
A_NVMAXREDADH3:
  title: "deceleration cap on slippery rail, freight P or G"
  bits: 6
  unit: m/s2
  step: 0.05
  values: *no_cap
  versions:
    - for: ["1.1", "2.0"]
      values: {}
      later_values: *no_cap
      later_edition: SRS 3.6.0
      note: "plain number up to 3.15 in SRS 3.3.0 and 3.4.0; later on-boards read 61-63 as the special codes"
A_NVP12:
  title: lower deceleration limit for Kv set
  bits: 6
  unit: m/s2
  step: 0.05
A_NVP23:
  title: upper deceleration limit for Kv set
  bits: 6
  unit: m/s2
  step: 0.05
D_NVOVTRP:
  title: distance allowed under override
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_NVPOTRP:
  title: distance allowed backwards in post trip
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_NVROLL:
  title: distance allowed to roll away
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: infinite}
D_NVSTFF:
  title: distance allowed in staff responsible (national)
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: infinite}
L_NVKRINT:
  title: train length step for Kr
  bits: 5
  kind: table
  unit: m
  table: [0, 25, 50, 75, 100, 150, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1200, 1300, 1400, 1500, 1600, 1700, 1800, 1900, 2000, 2100, 2200, 2300, 2400, 2500, 2600, 2700]
M_NVAVADH:
  title: adhesion weighting factor
  bits: 5
  step: 0.05
  spare: [[21, 31]]
M_NVCONTACT:
  title: reaction to radio silence
  bits: 2
  kind: enum
  values: {0: train trip, 1: service brake, 2: no reaction}
  spare: [[3, 3]]
M_NVDERUN:
  title: driver ID entry while moving
  bits: 1
  kind: enum
  values: {0: not allowed, 1: allowed}
M_NVEBCL:
  title: emergency brake confidence level
  bits: 4
  kind: enum
  values:
    0: "50 %"
    1: "90 %"
    2: "99 %"
    3: "99.9 %"
    4: "99.99 %"
    5: "99.999 %"
    6: "99.9999 %"
    7: "99.99999 %"
    8: "99.999999 %"
    9: "99.9999999 %"
  spare: [[10, 15]]
M_NVKRINT:
  title: correction factor Kr
  bits: 5
  step: 0.05
M_NVKTINT:
  title: correction factor Kt
  bits: 5
  step: 0.05
M_NVKVINT:
  title: correction factor Kv
  bits: 7
  step: 0.02
Q_NVDRIVER_ADHES:
  title: driver may change adhesion
  bits: 1
  kind: enum
  values: {0: not allowed, 1: allowed}
Q_NVEMRRLS:
  title: emergency brake release
  bits: 1
  kind: enum
  values: {0: at standstill, 1: once within permitted speed}
Q_NVGUIPERM:
  title: guidance curve
  bits: 1
  kind: enum
  values: {0: not allowed, 1: allowed}
Q_NVINHSMICPERM:
  title: skipping speed inaccuracy compensation
  bits: 1
  kind: enum
  values: {0: not allowed, 1: allowed}
Q_NVKINT:
  title: correction factor data
  bits: 1
  kind: enum
  values: {0: absent, 1: follows}
Q_NVKVINTSET:
  title: train type of Kv set
  bits: 2
  kind: enum
  values: {0: freight, 1: conventional passenger}
  spare: [[2, 3]]
Q_NVLOCACC:
  title: default balise location accuracy
  bits: 6
  unit: m
Q_NVSBFBPERM:
  title: service brake feedback
  bits: 1
  kind: enum
  values: {0: not allowed, 1: allowed}
Q_NVSBTSMPERM:
  title: service brake in target speed monitoring
  bits: 1
  kind: enum
  values: {0: not allowed, 1: allowed}
  aliases: [Q_NVSRBKTRG]
  versions:
    - {for: ["1.0"], shown: Q_NVSRBKTRG}
T_NVCONTACT:
  title: longest radio silence
  bits: 8
  unit: s
  values: {255: infinite}
T_NVOVTRP:
  title: longest override time
  bits: 8
  unit: s
V_NVALLOWOVTRP:
  title: highest speed to select override
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_NVKVINT:
  title: speed step for Kv
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_NVLIMSUPERV:
  title: limited supervision speed
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_NVONSIGHT:
  title: on sight speed
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_NVREL:
  title: national release speed
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_NVSHUNT:
  title: shunting speed
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_NVSTFF:
  title: staff responsible speed
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_NVSUPOVTRP:
  title: speed under override
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_NVUNFIT:
  title: unfitted speed
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]

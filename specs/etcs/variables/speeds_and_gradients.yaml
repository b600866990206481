# Variables: speeds and gradients (SUBSET-026 7.5, with the exceptions of 6.5).

G_A:
  title: gradient magnitude
  bits: 8
  unit: permille
  values: {255: end of profile}
G_PBDSR:
  title: gradient for braking distance restriction
  bits: 8
  unit: permille
G_TSR:
  title: default gradient for TSR
  bits: 8
  unit: permille
V_AXLELOAD:
  title: axle load speed limit
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_DIFF:
  title: category speed limit
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_EMA:
  title: speed at end of authority
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
  aliases: [V_LOA]
  versions:
    - {for: ["1.0", "1.1", "2.0"], shown: V_LOA}
V_LX:
  title: speed over unprotected crossing
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_MAIN:
  title: signalled speed
  bits: 7
  unit: km/h
  step: 5
  values: {0: trip order}
  spare: [[121, 127]]
V_MAMODE:
  title: mode profile speed
  bits: 7
  unit: km/h
  step: 5
  values: {127: national value}
  spare: [[121, 126]]
V_MAXTRAIN:
  title: top speed of train
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_RELEASEDP:
  title: release speed for danger point
  bits: 7
  unit: km/h
  step: 5
  values: {126: calculate on board, 127: national value}
  spare: [[121, 125]]
V_RELEASEOL:
  title: release speed for overlap
  bits: 7
  unit: km/h
  step: 5
  values: {126: calculate on board, 127: national value}
  spare: [[121, 125]]
V_REVERSE:
  title: reversing speed
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_SM:
  title: supervised manoeuvre speed
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]
V_STATIC:
  title: basic static speed
  bits: 7
  unit: km/h
  step: 5
  values: {127: end of profile}
  spare: [[121, 126]]
V_TRAIN:
  title: train speed
  bits: 7
  unit: km/h
  step: 5
  values: {127: standstill}
  spare: [[121, 126]]
  versions:
    - {for: ["1.0", "1.1", "2.0", "2.1", "2.2"], values: {}, spare: [[121, 127]]}
V_TSR:
  title: temporary speed limit
  bits: 7
  unit: km/h
  step: 5
  spare: [[121, 127]]

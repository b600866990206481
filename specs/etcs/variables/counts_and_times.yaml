# Variables: counts and times (SUBSET-026 7.5, with the exceptions of 6.5).

N_AXLE:
  title: axles of the engine unit
  bits: 10
  values: {1023: unknown}
N_ITER:
  title: repeat count
  bits: 5
N_PIG:
  title: position of balise in group
  bits: 3
  kind: enum
  values: {0: 1st, 1: 2nd, 2: 3rd, 3: 4th, 4: 5th, 5: 6th, 6: 7th, 7: 8th}
N_TOTAL:
  title: balises in group
  bits: 3
  kind: enum
  values: {0: 1 balise, 1: 2 balises, 2: 3 balises, 3: 4 balises, 4: 5 balises, 5: 6 balises, 6: 7 balises, 7: 8 balises}
T_CYCLOC:
  title: position report period
  bits: 8
  unit: s
  values: {255: infinite}
T_CYCRQST:
  title: authority request period
  bits: 8
  unit: s
  values: {255: no repetition}
T_EMA:
  title: validity of speed at end of authority
  bits: 10
  unit: s
  values: {1023: infinite}
  aliases: [T_LOA]
  versions:
    - {for: ["1.0", "1.1", "2.0"], shown: T_LOA}
T_ENDTIMER:
  title: end section timer
  bits: 10
  unit: s
  values: {1023: infinite}
T_LSSMA:
  title: delay before lowest speed display
  bits: 8
  unit: s
T_MAR:
  title: request lead time before perturbation point
  bits: 8
  unit: s
  values: {255: no request}
T_OL:
  title: overlap timer
  bits: 10
  unit: s
  values: {1023: infinite}
T_SECTIONTIMER:
  title: section timer
  bits: 10
  unit: s
  values: {1023: infinite}
T_TIMEOUTRQST:
  title: request lead time before timer expiry
  bits: 10
  unit: s
  values: {1023: no request}
T_TRAIN:
  title: on-board clock stamp
  bits: 32
  unit: s
  step: 0.01
  values: {0xFFFFFFFF: unknown}
T_VBC:
  title: virtual balise cover lifetime
  bits: 8
  unit: h
  step: 24

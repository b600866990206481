# How Alstom's JDR-MDR utility names things in its text export. docs/exports.md explains the keys.

# The names were seen in exports of edition 3.3.0. Those of Baseline 2 are unknown.
editions: [3.3.0, 3.1.0, 2.3.0, 2.2.9, 2.2.4, 2.0.0, 4.0.0]
newest_first: true

prefixes: [TRAIN_POSITION., DATE., TIME.]
names:
  SYSTEM_VERSION: M_VERSION
  NITER: N_ITER
  NID_STM_EVENT: NID_STMEVENT
  MINUTE: MINUTES
  SECOND: SECONDS

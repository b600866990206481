# SUBSET-027 2.2.4: what differs from 2.2.9. A null removes what that edition has.

like: 2.2.9

groups:
  traction: [M_TRACTION]

variables:
  M_DRIVERACTIONS: {values: {29: acknowledged SN/SE}}

# Variables: distances (SUBSET-026 7.5, with the exceptions of 6.5).

D_ADHESION:
  title: distance to reduced adhesion area
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_AXLELOAD:
  title: distance to next axle load element (incremental)
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_CURRENT:
  title: distance to change of current limit
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_CYCLOC:
  title: distance between cyclic position reports
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: no cyclic reports}
D_DP:
  title: distance from end of authority to danger point
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_EMERGENCYSTOP:
  title: distance to emergency stop point
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_ENDTIMERSTARTLOC:
  title: distance from end timer start to end of authority
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_GRADIENT:
  title: distance to next gradient change (incremental)
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_INFILL:
  title: distance to RIU connect or disconnect point
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_LEVELTR:
  title: distance to level transition
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: now}
D_LINK:
  title: distance to next linked group (incremental)
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_LOC:
  title: distance to next reporting point (incremental)
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_LOOP:
  title: distance from loop marker to loop start
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  versions:
    - for: ["1.0", "1.1", "2.0", "2.1"]
      values: {32767: unknown}
      note: "special code of SRS 3.3.0 to 3.6.0, dropped in 4.0.0"
D_LRBG:
  title: distance from LRBG to estimated front end
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: unknown or out of range}
D_LX:
  title: distance to level crossing
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_MAMODE:
  title: distance to next mode profile area (incremental)
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_OL:
  title: distance from end of authority to overlap end
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_PBD:
  title: distance permitted for braking
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_PBDSR:
  title: distance to next braking distance restriction (incremental)
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_POSOFF:
  title: distance from balise group to kilometre reference
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_RBCTR:
  title: distance to RBC handover
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_REF:
  title: shift of location reference from LRBG
  bits: 16
  signed: true
  unit: m
  scaled_by: Q_SCALE
D_REVERSE:
  title: distance allowed in reversing
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: infinite}
D_SECTIONTIMERSTOPLOC:
  title: distance from section start to timer stop point
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_SR:
  title: distance allowed in staff responsible
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: infinite}
D_STARTOL:
  title: distance from overlap timer start to end of authority
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_STARTREVERSE:
  title: distance to reversing area
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_STATIC:
  title: distance to next static speed change (incremental)
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_SUITABILITY:
  title: distance to next route suitability change (incremental)
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_TAFDISPLAY:
  title: distance to start of track ahead free prompt
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_TRACKCOND:
  title: distance to next track condition (incremental)
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_TRACKINIT:
  title: distance to return to initial state
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_TRACTION:
  title: distance to traction change
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_TSR:
  title: distance to temporary speed restriction
  bits: 15
  unit: m
  scaled_by: Q_SCALE
D_VALIDNV:
  title: distance to start of national values
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: now}
  versions:
    - {for: ["1.0", "1.1"], values: {}}

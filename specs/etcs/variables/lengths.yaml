# Variables: lengths (SUBSET-026 7.5, with the exceptions of 6.5).

L_ACKLEVELTR:
  title: length of level acknowledgement area
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_ACKMAMODE:
  title: length of mode acknowledgement area
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_ADHESION:
  title: length of reduced adhesion area
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_AXLELOAD:
  title: length of axle load restriction
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_CONSISTFRONTENGINEMAX:
  title: maximum consist length ahead of engine front
  bits: 12
  unit: m
L_CONSISTFRONTENGINEMIN:
  title: minimum consist length ahead of engine front
  bits: 12
  unit: m
L_CONSISTFRONTENGINENOM:
  title: nominal consist length ahead of engine front
  bits: 12
  unit: m
L_CONSISTREARENGINEMAX:
  title: maximum consist length behind engine front
  bits: 12
  unit: m
L_CONSISTREARENGINEMIN:
  title: minimum consist length behind engine front
  bits: 12
  unit: m
L_CONSISTREARENGINENOM:
  title: nominal consist length behind engine front
  bits: 12
  unit: m
L_DOUBTOVER:
  title: over-reading allowance
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: unknown or out of range}
L_DOUBTUNDER:
  title: under-reading allowance
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: unknown or out of range}
L_ENDSECTION:
  title: length of last authority section
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_LOOP:
  title: loop length
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  versions:
    - for: ["1.0", "1.1", "2.0", "2.1"]
      values: {32767: unknown}
      note: "special code of SRS 3.3.0 to 3.6.0, dropped in 4.0.0"
L_LX:
  title: level crossing length
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_MAMODE:
  title: length of mode profile area
  bits: 15
  unit: m
  scaled_by: Q_SCALE
  values: {32767: infinite}
L_MESSAGE:
  title: message length with header and padding
  bits: 10
  unit: byte
L_PACKET:
  title: packet length with header
  bits: 13
  unit: bit
L_PBDSR:
  title: length of braking distance restriction
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_REVERSEAREA:
  title: length of reversing area
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_SECTION:
  title: length of authority section
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_STOPLX:
  title: length of stopping area before crossing
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_TAFDISPLAY:
  title: length of track ahead free prompt
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_TRACKCOND:
  title: length of track condition
  bits: 15
  unit: m
  scaled_by: Q_SCALE
L_TRAIN:
  title: train length
  bits: 12
  unit: m
L_TRAININT:
  title: confirmed train length
  bits: 15
  unit: m
L_TSR:
  title: length of temporary speed restriction
  bits: 15
  unit: m
  scaled_by: Q_SCALE

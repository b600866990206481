# How Hasler's workbook export names things. docs/exports.md explains the keys.

# Every known workbook is of Baseline 2.
editions: [2.3.0, 2.2.9, 2.2.9-h242, 2.2.4, 2.0.0, 3.3.0, 3.1.0, 4.0.0]

names:
  SYSTEM_VERSION: M_VERSION
  MINUTE: MINUTES
  SECOND: SECONDS
# The header may repeat the row's date and time, in a form that was not seen.
ignored: [DATE, TIME, DATE_TIME, TIMESTAMP]
# Its label for the code 0 was not seen, and no analysis needs it.
optional: [M_ACK]
may_omit_packet_255: true
reads_labels: true

# English and Spanish were seen. The other titles are model-made guesses; where none fits, the
# date and the time are found by the form of their cells.
columns:
  number: [Record Id, Grabar Id, Datensatz-ID, Aufzeichnungs-ID, Id enregistrement, Id record]
  date: [Date, Fecha, Datum]
  time: [Time, Hora, Zeit, Uhrzeit, Heure, Ora]
  message: [MESSAGE ID]
  name: [MESSAGE NAME]
  distance: [Distance (km), Distancia (km)]
  speed: [V_TRAIN (km/h)]
  length: [LENGTH, Longitud, Länge, Longueur, Lunghezza]
  header: [HEADER]
  data: [DATA]
  radio: [PACKET RBC]
  packets: [PACKET]

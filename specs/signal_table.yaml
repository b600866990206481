# Words in tables of signals, in English, German, French and Italian. They are everyday words that
# we chose, and no vendor's. Case, accents and punctuation do not count.

# What a brake column says where the mapping gives no `values`.
commanded: ["1", "true", "on", "yes", x, ein, ja, wahr, aktiv, oui, vrai, actif, si, vero, attivo]
not_commanded: ["0", "false", "off", "no", aus, nein, falsch, inaktiv, non, faux, inactif, falso, inattivo]

# For the draft mapping only. A heading is given to the first signal that has one of its words;
# a word of five letters or more may also be a part of the heading.
headings:
  permitted_speed: [vzul, vsoll, vperm, vmax, permitted, zulassig, sollgeschw, erlaubt, limit, autorisee, consigne, ammessa, consentita]
  emergency_brake: [zb, eb, fu, zwangsbrems, schnellbrems, notbrems, emergency, urgence, emergenza]
  service_brake: [bb, sb, betriebsbrems, servicebrake, freinservice, freindeservice, frenodiservizio]
  zone: [tz, zone, zeitzone, timezone, fuseau, fuso]
  time: [zeit, time, ora, utc, uhrzeit, zeitstempel, zeitpunkt, timestamp, datetime, heure, horodatage]
  date: [date, data, tag, day, datum]
  train_number: [zug, train, treno, zugnr, zugnummer, trainnumber, nidoperational]
  driver: [lf, tf, driver, lokfuhrer, fahrer, personal, mecanicien, conducteur, macchinista]
  vehicle: [fz, fzg, lok, fahrzeug, vehicle, engine, vehicule, engin, veicolo]
  speed: [v, vist, vtrain, speed, geschw, vitesse, velocita]
  distance: [s, weg, wegzahler, distanz, distance, odometer, laufleistung, kilometer, parcours, distanza]
  nid_c: [nidc, land, country]
  group: [bg, nidbg, lrbg, balise, gruppe, group, gruppo]
  mode: [mode, modo, modus, mmode, betriebsart, modalita]
  level: [level, niveau, livello]
  events: [text, texte, ereignis, meldung, event, message, evenement, evento]

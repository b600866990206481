# The columns of a site list. Names, aliases and words match without case, spaces, punctuation
# and umlaut spelling. `of` says what a value belongs to: the balise, its group (default; give it
# on any row of the group) or a link. A `position` column may also be given in km: signal_km.
# `many` columns take several values, separated by |.

nid_c: {kind: integer, of: balise, range: [0, 1023]}
nid_bg: {kind: integer, of: balise, range: [0, 16382]}
n_pig: {kind: integer, of: balise, range: [0, 7]}
position_m: {kind: position, of: balise, aliases: [lage_m, standort_m], km_aliases: [km, kilometer, kilometrierung, lage_km]}
type:
  kind: word
  of: balise
  aliases: [typ, balise_type, balisentyp, kind, art, switchable, schaltbar]
  words:
    fixed: [fix, fest, festdaten, festdatenbalise, f, "no", nein]
    switchable: [switched, controlled, transparent, transparentbalise, schaltbar, gesteuert, s, t, "yes", ja]
size:
  kind: word
  of: balise
  aliases: [grösse, bauform]
  words: {reduced: [compact, kompakt, reduziert], standard: []}
mounting:
  kind: word
  of: balise
  aliases: [montage]
  words:
    ordinary: [normal]
    rack: [zahnstange]
    steel_sleeper: [stahlschwelle]
    steel_bridge: [stahlbrücke]
mounting_mm: {kind: number, of: balise, range: [0, 2000]}

track: {kind: text, aliases: [gleis]}
name: {kind: text, aliases: [bezeichnung]}
role:
  kind: word
  aliases: [rolle, funktion]
  words:
    entry: [entry_signal, einfahrsignal]
    exit: [exit_signal, ausfahrsignal]
    block: [block_signal, blocksignal]
    main: [main_signal, hauptsignal]
    distant: [distant_signal, vorsignal]
    repeater: [wiederholungssignal]
    crossing: [level_crossing, crossing_light, kontrolllicht, bahnübergang]
    calibration: [kalibrierung, eichbalise]
    correction: [korrektur, korrekturgruppe]
    traction: [traction_mode, betriebsartumschaltung]
    restriction: [tsr, langsamfahrstelle]
    changeover: [systemwechsel]
    upgrade: [aufwertegruppe, aufwertung]
    neighbour: [nachbar]
    other: [andere, sonstige]
direction:
  kind: word
  aliases: [richtung, fahrrichtung]
  words:
    up: [rising, steigend, aufsteigend]
    down: [falling, fallend, absteigend]
    nominal: []
    reverse: []
line_speed_kmh: {kind: number, range: [1, 600], aliases: [streckengeschwindigkeit, streckengeschwindigkeit_kmh, vmax, vmax_kmh]}
mixed_gauge: {kind: flag, aliases: [dreischienengleis]}
accuracy_m: {kind: number, range: [0, 1000], aliases: [genauigkeit_m]}

link_to: {kind: group, of: link, many: true}
link_distance_m: {kind: number, of: link, many: true, range: [0, 400000]}
link_reaction:
  kind: word
  of: link
  many: true
  words:
    emergency_brake: [emergency, trip, train_trip, zwangsbremsung]
    service_brake: [service, betriebsbremsung]
    none: [no_reaction, keine]

signal_m: {kind: position, aliases: [signal_position_m]}
signal_tracks: {kind: text, many: true}
platform: {kind: flag, aliases: [perron, bahnsteig]}
stop_m: {kind: position, aliases: [halteort_m]}
target_m: {kind: position, aliases: [zielpunkt_m]}
danger_point_m: {kind: position, aliases: [gefahrenpunkt_m]}
clearance_mark: {kind: flag}
release:
  kind: word
  aliases: [befreiung]
  words: {none: [keine], manual: [manuell], draw_up: [vorrücken]}
speed_step_m: {kind: position, many: true}
gradient_permille: {kind: number, range: [-500, 500], aliases: [neigung_promille]}
deceleration_ms2: {kind: number, range: [0.01, 5]}
brake_delay_s: {kind: number, range: [0, 60]}
detection_limit_m: {kind: position}
magnet_m: {kind: position}
warning_magnet_m: {kind: position}
rack_entry_m: {kind: position}
crossing_from_m: {kind: position}
crossing_to_m: {kind: position}

loop_id: {kind: integer, range: [0, 16383], aliases: [nid_loop]}
loop_key: {kind: integer, range: [0, 16383]}
loop_start_m: {kind: position}
loop_end_m: {kind: position}
loop_jumper_m: {kind: number, range: [0, 10000]}
announces_loop: {kind: integer, many: true, range: [0, 16383]}

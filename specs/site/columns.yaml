# The columns of a site list. Headings and words match without case, spaces, punctuation, accents
# and umlaut spelling. The French and Italian ones are model-made.
#
#   of          what a value belongs to: a balise, its group (the default; give it on any row of
#               the group), a link, or the track (a row of its own, without nid_bg)
#   kind        a `position` may also be given in km, as signal_km or one of `km_aliases`
#   many        the cell takes several values, separated by |
#   all_as      the attribute that holds them all, if the column's own holds only the first
#   aliases     other headings. If a list has two headings for one column, the earlier one counts
#   words       the values, each with its other spellings. The first of those is the German term
#               that an error message offers

nid_c: {kind: integer, of: balise, range: [0, 1023]}
nid_bg: {kind: integer, of: balise, range: [0, 16382]}
n_pig: {kind: integer, of: balise, range: [0, 7]}
position_m:
  kind: position
  of: balise
  many: true
  aliases: [lage_m, standort_m, posizione_m]
  km_aliases: [km, kilometer, kilometrierung, lage_km, standort_km, pk, point_kilométrique, kilométrage, chilometro, progressiva]
type:
  kind: word
  of: balise
  many: true
  aliases: [typ, balise_type, balisentyp, kind, art, switchable, schaltbar, type_de_balise, tipo]
  words:
    fixed: [Fixdatenbalise, Fixdaten, Fixbalise, fix, fest, Festdaten, Festdatenbalise, f, "no", nein, fixe, balise fixe, données fixes, balise à données fixes, fissa, fisso, balisa fissa, dati fissi]
    switchable: [Transparentdatenbalise, Transparentdaten, Transparentbalise, transparent, schaltbar, gesteuert, switched, controlled, s, t, "yes", ja, commutable, balise commutable, transparente, balise transparente, commutabile, commutata, balisa commutabile, trasparente]
size:
  kind: word
  of: balise
  many: true
  aliases: [grösse, bauform, taille, dimensione]
  words: {reduced: [kompakt, reduziert, compact, compacte, réduite, ridotta, compatta], standard: [Standard]}
mounting:
  kind: word
  of: balise
  many: true
  aliases: [montage, montaggio]
  words:
    ordinary: [normal, normale, ordinaire]
    rack: [Zahnstange, crémaillère, cremagliera]
    steel_sleeper: [Stahlschwelle, traverse en acier, traverse métallique, traversa in acciaio]
    steel_bridge: [Stahlbrücke, pont métallique, pont en acier, ponte in acciaio]
mounting_mm: {kind: number, of: balise, many: true, range: [0, 2000]}

line: {kind: text, aliases: [strecke, linie, ligne, linea]}
track: {kind: text, aliases: [gleis, voie, binario]}
name: {kind: text, aliases: [bezeichnung, nom, désignation, nome, designazione]}
role:
  kind: word
  aliases: [rolle, funktion, fonction, funzione, ruolo]
  words:
    entry: [Einfahrsignal, entry signal, signal d'entrée, segnale d'entrata]
    exit: [Ausfahrsignal, exit signal, signal de sortie, segnale d'uscita]
    block: [Blocksignal, block signal, signal de block, segnale di blocco]
    main: [Hauptsignal, Gleissignal, Gleisabschnittsignal, Abschnittsignal, Deckungssignal, main signal, track signal, signal principal, signal de voie, signal de protection, segnale principale, segnale di binario, segnale di protezione]
    group_signal: [Gruppensignal, signal de groupe, segnale di gruppo]  # main, with that flag set
    distant: [Vorsignal, distant signal, signal avancé, segnale avanzato]
    repeater: [Wiederholungssignal, Wiederholer, signal répétiteur, segnale ripetitore]
    crossing: [Kontrolllicht, Kontrollicht, Bahnübergang, level crossing, crossing light, feu de contrôle, passage à niveau, luce di controllo, passaggio a livello]
    calibration: [Kalibrierung, Kalibrierbalise, Kalibrierungsbalise, Eichbalise, étalonnage, calibrage, calibrazione, taratura]
    correction: [Wegkorrektur, Korrektur, Korrekturgruppe, Wegkorrekturgruppe, correzione]
    traction: [Betriebsartumschaltung, Betriebsartenumschaltung, traction mode, mode de traction, modo di trazione]
    restriction: [Langsamfahrstelle, tsr, tronçon de ralentissement, ralentissement, tratta di rallentamento, rallentamento]
    changeover: [Systemwechsel, changement de système, cambio di sistema]
    buffer_stop: [Prellbock, heurtoir, butoir, paraurti]  # other, with that flag set
    upgrade: [Aufwertegruppe, Aufwertung]
    neighbour: [Nachbar, neighbor, voisin, vicino]
    other: [andere, sonstige, autre, altro]
direction:
  kind: word
  aliases: [richtung, fahrrichtung, fahrtrichtung, sens, sens_de_marche, direzione, senso_di_marcia]
  words: &directions
    up: [steigend, aufsteigend, rising, croissant, crescente]
    down: [fallend, absteigend, falling, décroissant, decrescente]
    nominal: [nominal, nominale]
    reverse: [revers, inverse, inverso]
line_speed_kmh:
  kind: number
  range: [1, 600]
  aliases: [streckengeschwindigkeit, streckengeschwindigkeit_kmh, vmax, vmax_kmh, vitesse_de_ligne, velocità_di_linea]
mixed_gauge: {kind: flag, aliases: [dreischienengleis, voie_à_trois_rails, terza_rotaia]}
accuracy_m: {kind: number, range: [0, 1000], aliases: [genauigkeit_m, verlegegenauigkeit_m, précision_m, precisione_m]}
slip: {kind: flag, aliases: [schlupf, patinage, slittamento]}

link_to: {kind: group, of: link, many: true, aliases: [linking_zu, verkettung_zu, chaînage_vers, collegamento_a]}
link_distance_m: {kind: number, of: link, many: true, range: [0, 400000], aliases: [linkingdistanz_m, distance_de_chaînage_m, distanza_collegamento_m]}
link_reaction:
  kind: word
  of: link
  many: true
  aliases: [linkingreaktion, réaction_de_chaînage, reazione_collegamento]
  words:
    emergency_brake: [Zwangsbremsung, emergency, trip, train trip, serrage imposé, freinage d'urgence, frenatura imposta, frenatura d'emergenza]
    service_brake: [Betriebsbremsung, Systembremsung, service, freinage de service, serrage de service, frenatura di servizio]
    none: [keine, keine Reaktion, no reaction, aucune, nessuna]

signal_m: {kind: position, aliases: [signal_position_m, signalstandort_m, segnale_m]}
signal_tracks: {kind: text, many: true, aliases: [signalgleise, voies_du_signal, binari_del_segnale]}
group_signal: {kind: flag, aliases: [gruppensignal, signal_de_groupe, segnale_di_gruppo]}
trailable_points: {kind: flag, aliases: [rückfallweiche, rückfallweichen, auffahrweiche, aiguille_talonnable, scambio_tallonabile]}
stop_aspects: {kind: text, many: true, aliases: [haltbegriffe]}
platform: {kind: flag, aliases: [perron, bahnsteig, quai, marciapiede]}
stop_m: {kind: position, aliases: [halteort_m, point_d'arrêt_m, punto_di_fermata_m]}
target_m: {kind: position, aliases: [zielpunkt_m, point_de_but_m, punto_di_destinazione_m]}
danger_point_m: {kind: position, aliases: [gefahrenpunkt_m, point_dangereux_m, punto_di_pericolo_m]}
clearance_mark: {kind: flag, aliases: [sicherheitszeichen, signal_limite_de_garage, segnale_di_sicurezza]}
buffer_stop: {kind: flag, aliases: [prellbock, heurtoir, paraurti]}
release:
  kind: word
  many: true
  all_as: releases
  aliases: [befreiung, libération, liberazione]
  words:
    none: [keine, aucune, nessuna]
    manual: [manuell, manuelle Befreiung, manuelle, libération manuelle, manuale, liberazione manuale]
    draw_up: [Vorziehen, vorrücken, avancer, avanzamento, avanzare]
    loop: [Euroloop, Schleife, boucle, Euroboucle]
design_speed_kmh: {kind: number, range: [0, 600], aliases: [projektierte_geschwindigkeit, projektierte_geschwindigkeit_kmh]}
speed_step_m: {kind: position, many: true, aliases: [geschwindigkeitsschwelle_m, seuil_de_vitesse_m, soglia_di_velocità_m]}
speed_step_kmh: {kind: number, many: true, range: [0, 600], aliases: [geschwindigkeitsschwelle_kmh, seuil_de_vitesse_kmh, soglia_di_velocità_kmh]}
train_length:
  kind: word
  many: true
  aliases: [zuglängenüberwachung]
  words:
    "yes": [ja, y, j, oui, sì]
    "no": [nein, n, non]
    held_down: [Tiefhaltung]
    crossing: [Bahnübergang, passage à niveau, passaggio a livello]
    on_sight: [Fahrt auf Sicht, marche à vue, corsa a vista]
    rack: [Zahnstange, crémaillère, cremagliera]
    platform_access: [Perronzugang, accès au quai, accesso al marciapiede]
gradient_step_m: {kind: position, many: true, aliases: [neigungswechsel_m]}
gradient_step_permille: {kind: number, many: true, range: [-500, 500], aliases: [neigungswechsel_promille]}
gradient_permille: {kind: number, range: [-500, 500], aliases: [neigung_promille, déclivité_pour_mille, pendenza_per_mille, neigung ‰, déclivité ‰, pendenza ‰]}
deceleration_ms2: {kind: number, range: [0.01, 5], aliases: [verzögerung_ms2, décélération_ms2, decelerazione_ms2]}
brake_delay_s: {kind: number, range: [0, 60]}
detection_limit_m: {kind: position}
changeover_to:
  kind: word
  aliases: [wechsel_zu, wechsel_auf, changement_vers, cambio_a]
  words:
    balises: [kontinuierlich, Balisen, continuous, zbms, continue, continua]
    magnets: [punktförmig, Magnete, intermittent, ponctuelle, aimants, puntuale, magneti]
magnet_m: {kind: position, many: true, all_as: magnets_m, aliases: [aimant_m, magnete_m]}
warning_magnet_m: {kind: position, aliases: [warnmagnet_m]}
rack_entry_m: {kind: position, aliases: [zahnstangeneinfahrt_m]}
crossing_from_m: {kind: position, many: true, all_as: crossings_from_m, aliases: [bahnübergang_von_m, passage_à_niveau_de_m, passaggio_a_livello_da_m]}
crossing_to_m: {kind: position, many: true, all_as: crossings_to_m, aliases: [bahnübergang_bis_m, passage_à_niveau_à_m, passaggio_a_livello_a_m]}

loop_id: {kind: integer, range: [0, 16383], aliases: [nid_loop]}
loop_key: {kind: integer, range: [0, 16383], aliases: [loopschlüssel]}
loop_start_m: {kind: position, aliases: [loopanfang_m]}
loop_end_m: {kind: position, aliases: [loopende_m]}
loop_jumper_m: {kind: number, range: [0, 10000], aliases: [jumperkabel_m]}
announces_loop: {kind: integer, many: true, range: [0, 16383], aliases: [loopankündigung]}

km_jump: {kind: jump, of: track, aliases: [kilometre_jump, kilometersprung, km_sprung, fehlerprofil, saut_kilométrique, salto_chilometrico]}
to_line: {kind: text, of: track, aliases: [nach_strecke, vers_ligne, verso_linea]}
to_track: {kind: text, of: track, aliases: [nach_gleis, vers_voie, verso_binario]}
to_m: {kind: position, of: track, aliases: [nach_m, vers_m, verso_m]}
to_direction: {kind: word, of: track, aliases: [nach_richtung, vers_sens, verso_direzione], words: *directions}

# Variables: qualifiers (SUBSET-026 7.5, with the exceptions of 6.5).

Q_ASPECT:
  title: shunting signal aspect
  bits: 1
  kind: enum
  values: {0: stop in shunting, 1: go in shunting}
Q_DANGERPOINT:
  title: danger point data
  bits: 1
  kind: enum
  values: {0: absent, 1: follows}
Q_DESK:
  title: desk state
  bits: 1
  kind: enum
  values: {0: all closed, 1: one open}
Q_DIFF:
  title: kind of speed category
  bits: 2
  kind: enum
  values: {0: cant deficiency, 1: "other, replaces cant deficiency", 2: "other, keeps cant deficiency"}
  spare: [[3, 3]]
Q_DIR:
  title: validity direction
  bits: 2
  kind: enum
  values: {0: reverse, 1: nominal, 2: both}
  spare: [[3, 3]]
Q_DIRLRBG:
  title: train orientation against LRBG
  bits: 2
  kind: enum
  values: {0: reverse, 1: nominal, 2: unknown}
  spare: [[3, 3]]
Q_DIRTRAIN:
  title: running direction against LRBG
  bits: 2
  kind: enum
  values: {0: reverse, 1: nominal, 2: unknown}
  spare: [[3, 3]]
Q_DLRBG:
  title: side of LRBG the front end is on
  bits: 2
  kind: enum
  values: {0: reverse, 1: nominal, 2: unknown}
  spare: [[3, 3]]
Q_EMERGENCYSTOP:
  title: answer to emergency stop
  bits: 2
  kind: enum
  values:
    0: "accepted, authority updated"
    1: "accepted, authority unchanged"
    2: unconditional stop
    3: "rejected, point already passed"
  versions:
    - {for: ["1.0", "1.1"], values: {0: accepted, 1: rejected, 2: unconditional stop}, spare: [[3, 3]]}
Q_ENDTIMER:
  title: end section timer data
  bits: 1
  kind: enum
  values: {0: absent, 1: follows}
Q_FRONT:
  title: end of restriction
  bits: 1
  kind: enum
  values: {0: train length delay, 1: no train length delay}
Q_GDIR:
  title: slope
  bits: 1
  kind: enum
  values: {0: downhill, 1: uphill}
Q_INFILL:
  title: infill area passage
  bits: 1
  kind: enum
  values: {0: entering, 1: leaving}
Q_INTEGRITY:
  title: train integrity
  bits: 2
  kind: enum
  values: {0: no information, 1: confirmed by external source, 2: confirmed by driver, 3: lost}
  aliases: [Q_LENGTH]
  versions:
    - {for: ["1.0", "1.1", "2.0", "2.1"], shown: Q_LENGTH}
Q_LGTLOC:
  title: train end that triggers report
  bits: 1
  kind: enum
  values: {0: min safe rear end, 1: max safe front end}
Q_LINK:
  title: group linked
  bits: 1
  kind: enum
  values: {0: unlinked, 1: linked}
Q_LINKORIENTATION:
  title: direction linked group is passed in
  bits: 1
  kind: enum
  values: {0: reverse, 1: nominal}
Q_LINKREACTION:
  title: reaction to linking error
  bits: 2
  kind: enum
  values: {0: train trip, 1: service brake, 2: no reaction}
  spare: [[3, 3]]
Q_LOCACC:
  title: "balise location accuracy, plus or minus"
  bits: 6
  unit: m
  aliases: [Q_LINKACC]
Q_LOOPDIR:
  title: loop direction against its marker
  bits: 1
  kind: enum
  values: {0: opposite, 1: same}
Q_LSSMA:
  title: lowest supervised speed display
  bits: 1
  kind: enum
  values: {0: switch off, 1: switch on}
Q_LXSTATUS:
  title: crossing state
  bits: 1
  kind: enum
  values: {0: protected, 1: not protected}
Q_MAMODE:
  title: supervision of mode area start
  bits: 1
  kind: enum
  values: {0: not a supervised location, 1: supervised location}
Q_MARQSTREASON:
  title: reasons for authority request
  bits: 5
  kind: bitset
  flags:
    0: driver pressed start
    1: perturbation point near
    2: section or LOA timer near expiry
    3: track description deleted
    4: track ahead free to level transition
  versions:
    - for: ["2.0"]
      flags:
        0: driver pressed start
        1: pre-indication point near
        2: section or LOA timer near expiry
        3: track description deleted
        4: track ahead free to level transition
Q_MEDIA:
  title: medium
  bits: 1
  kind: enum
  values: {0: balise, 1: loop}
Q_MPOSITION:
  title: kilometre count against group direction
  bits: 1
  kind: enum
  values: {0: opposite, 1: same}
Q_NETWORKTYPE:
  title: radio network type
  bits: 2
  kind: enum
  values: {0: FRMCS, 1: FRMCS and GSM-R, 2: GSM-R}
  spare: [[3, 3]]
Q_NEWCOUNTRY:
  title: country change
  bits: 1
  kind: enum
  values: {0: same country, 1: NID_C follows}
Q_ORIENTATION:
  title: orientation given to single balise
  bits: 1
  kind: enum
  values: {0: reverse, 1: nominal}
Q_OVERLAP:
  title: overlap data
  bits: 1
  kind: enum
  values: {0: absent, 1: follows}
Q_PBDSR:
  title: brake for permitted distance
  bits: 1
  kind: enum
  values: {0: emergency brake, 1: service brake}
Q_PLATFORM:
  title: platform side
  bits: 2
  kind: enum
  values: {0: left, 1: right, 2: both}
  spare: [[3, 3]]
Q_RBC:
  title: RBC session order
  bits: 1
  kind: enum
  values: {0: terminate, 1: establish}
Q_RIU:
  title: RIU session order
  bits: 1
  kind: enum
  values: {0: terminate, 1: establish}
Q_SAFECONSISTLENGTH:
  title: consist length data
  bits: 1
  kind: enum
  values: {0: absent, 1: follows}
Q_SCALE:
  title: distance scale
  bits: 2
  kind: enum
  values: {0: "10 cm", 1: "1 m", 2: "10 m"}
  spare: [[3, 3]]
Q_SECTIONTIMER:
  title: section timer data
  bits: 1
  kind: enum
  values: {0: absent, 1: follows}
Q_SLEEPSESSION:
  title: session order for sleeping units
  bits: 1
  kind: enum
  values: {0: ignore, 1: execute}
Q_SRSTOP:
  title: staff responsible aspect
  bits: 1
  kind: enum
  values: {0: stop in staff responsible, 1: go in staff responsible}
Q_SSCODE:
  title: loop spread spectrum code
  bits: 4
  kind: id
  values: {15: test code}
Q_STATUSLRBG:
  title: position status at start of mission
  bits: 2
  kind: enum
  values: {0: invalid, 1: valid, 2: unknown}
  spare: [[3, 3]]
  aliases: [Q_STATUS]
  versions:
    - {for: ["1.0", "1.1", "2.0", "2.1"], shown: Q_STATUS}
Q_STOPLX:
  title: stop before crossing
  bits: 1
  kind: enum
  values: {0: not required, 1: required}
Q_SUITABILITY:
  title: kind of suitability data
  bits: 2
  kind: enum
  values: {0: loading gauge, 1: axle load, 2: traction system}
  spare: [[3, 3]]
Q_TRACKDEL:
  title: track description deleted
  bits: 1
  kind: enum
  values: {0: not deleted, 1: deleted}
Q_TRACKINIT:
  title: profile or reset
  bits: 1
  kind: enum
  values: {0: profile follows, 1: resume initial state}
Q_UPDOWN:
  title: link direction
  bits: 1
  kind: enum
  values: {0: down-link (to track), 1: up-link (to train)}
Q_VBCO:
  title: virtual balise cover order
  bits: 1
  kind: enum
  values: {0: remove, 1: set}

# What --profile chooses: the expectation window, the margins (margins.yaml) and the operating
# rules (rules/<name>.yaml).

etcs: {window: etcs, margins: etcs, rules: etcs, not_verified: []}

ch:
  window: etcs
  margins: etcs
  rules: ch
  not_verified:
    - the Swiss rules come from an undated copy, and levels 2 and 3 are taken for cab signalling

db:
  window: etcs
  margins: etcs
  rules: db
  not_verified:
    - the DB rules come from scanned text, and the paragraph number 13(31) is inferred

zbms: &zbms
  window: zbms
  margins: Z49
  rules: zbms
  not_verified:
    - the ZBMS figures are one railway's, and the log is read as SUBSET-027 with the ETCS modes
    - the source is unclear on whose accuracy sets the window; the larger of the two is taken

# The traction mode travels in packet 44, so a log does not show where the rack begins.
zbms-rack: {<<: *zbms, margins: Z50}

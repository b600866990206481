# What the M_ERROR of a balise group error record says (SUBSET-026 7.5.1.64). Keyed by the label
# its edition gives the code, since 6 and 7 differ between editions. `reaction` overrides the
# announced one (3.16.2.7.1.1, 3.16.2.7.2.2).
- {label: linking inconsistent, error: linking}
- {label: linked group message inconsistent, error: message}
- {label: unlinked group message inconsistent, error: message}
- {label: double linking error, error: linking, reaction: service_brake}
- {label: double repositioning error, error: repositioning, reaction: service_brake}

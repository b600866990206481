# The gettext domains. `sources` are the folders whose Python files and templates hold the texts.
# `data` are texts in YAML files: the values of these keys, at any depth.
# `python tools/catalogues.py` brings DOMAIN.LANGUAGE.po up to date with them.

pages:
  sources: [zbms_codec/html]

protocol:
  sources: [zbms_codec/commissioning, zbms_codec/railway, zbms_codec/files]
  data: {specs/profiles/*.yaml: [title, notes, undecided]}

report:
  sources: [zbms_jru/reporting]
  data:
    specs/operating/brake_causes.yaml: [sentence]
    specs/terms/modes.yaml: [en]
    specs/terms/phrases.yaml: [phrases]
    specs/terms/system_status.yaml: [en]

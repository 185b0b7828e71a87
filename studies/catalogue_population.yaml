# yaml-language-server: $schema=../schemas/study.json
# Which columns of catalogue.yaml the statistics of the other studies take.
title: The columns of the catalogue that need studs
base: base/catalogue.yaml
define:
  is_flagged: {formula: flagged(kappa_strength), meaning: share with a flag on κ}
  bond_suffices: {formula: not (is_flagged or is_counted), meaning: share with no flag and V_Ed ≤ V_bond}
  is_counted: {formula: util_bond > 1 and not is_flagged, meaning: share with no flag and V_Ed > V_bond}
axes:
  stiffness_model:   # no axis: the default
reduce:
  over: [loaded_through, load_level, H, steel, concrete, column]
  outputs:
    columns: {count: kappa_strength}
    with_flag: {mean: is_flagged}
    without_studs: {mean: bond_suffices}
    counted: {mean: is_counted}
tables:
  - name: population
    rows: code
    value: [columns, with_flag, without_studs, counted]
    percent: [with_flag, without_studs, counted]
    digits: 1
    labels: {with_flag: flagged, without_studs: bond suffices, counted: need studs}

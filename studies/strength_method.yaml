# yaml-language-server: $schema=../schemas/study.json
# The columns of catalogue.yaml that need studs and have no flag.
title: The distribution of κ by the Strength Method
fixed: {stud: 19x100 mm}
axes:
  stiffness_model: [ec4, he2020]
  code: [EN1994, AISC360-22]
  loaded_through: [steel, concrete]
  load_level: [0.05, 0.1, 0.2, 0.3]
  H: {from: 2.5 m, to: 6 m, step: 0.5 m}
  steel: [S235, S355, S460]
  concrete: [C25/30, C35/45, C50/60]
  column: {table: catalogue_sections.csv}
reduce:
  over: [loaded_through, load_level, H, steel, concrete, column]
  where: util_bond > 1 and not flagged(kappa_strength)
  outputs:
    columns: {count: kappa_strength}
    low: {quantile: kappa_strength, at: 0.05}
    median: {quantile: kappa_strength, at: 0.5}
    high: {quantile: kappa_strength, at: 0.95}
    reaching: {share: kappa_strength, at_least: 0.9}
    distribution: {histogram: kappa_strength, bins: {from: 0, to: 1, count: 51}}
charts:
  - {name: kappa, kind: cdf, x: distribution, by: code, panels: stiffness_model}
tables:
  - name: kappa
    rows: [stiffness_model, code]
    value: [columns, low, median, high, reaching]
    percent: reaching
    digits: {low: 2, median: 2, high: 2, reaching: 0}
    labels: {low: 5 % fractile, high: 95 % fractile, reaching: κ ≥ 0.9}

# yaml-language-server: $schema=../schemas/study.json
# With all studs at the head, κ = S/(1 + S). This study compares that with the κ of smeared studs.
# It takes the count of the Strength Method, and the columns of catalogue.yaml that need studs and have no flag.
title: The error of the one-line rule
fixed: {stud: 19x100 mm}
define:
  S: studs_strength * k_sc * H * c
  error: {formula: S / (1 + S) - kappa_strength, meaning: overestimate of κ by the rule}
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
    least: {min: error}
    median: {quantile: error, at: 0.5}
    high: {quantile: error, at: 0.95}
    greatest: {max: error}
    distribution: {histogram: error, bins: {from: -0.05, to: 0.4, count: 46}}
charts:
  - {name: error, kind: histogram, x: distribution, by: code, panels: stiffness_model}
tables:
  - name: error
    rows: [stiffness_model, code]
    value: [least, median, high, greatest]
    digits: 3
    labels: {high: 95 % fractile}

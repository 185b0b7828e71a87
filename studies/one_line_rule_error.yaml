# yaml-language-server: $schema=../schemas/study.json
# With all studs at the head, κ = S/(1 + S). This study compares that with the κ of smeared studs.
# It takes the count of the Strength Method, and the columns of catalogue.yaml that need studs and have no flag.
title: The error of the one-line rule
base: base/catalogue.yaml
define:
  S: studs_strength * k_sc * H * c
  error: {formula: S / (1 + S) - kappa_strength, meaning: overestimate of κ by the rule}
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

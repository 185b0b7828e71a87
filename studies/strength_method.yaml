# yaml-language-server: $schema=../schemas/study.json
# The columns of catalogue.yaml that need studs and have no flag.
title: The distribution of κ by the Strength Method
base: base/catalogue.yaml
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

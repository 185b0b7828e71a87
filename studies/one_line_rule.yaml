# yaml-language-server: $schema=../schemas/study.json
# Designs by the rule m k_sc H c ≥ κ/(1 - κ), beside those by the detailed Stiffness Method.
# It takes the columns of catalogue.yaml that need studs and have no flag.
title: The safety and the cost of the one-line rule
base: base/catalogue.yaml
define:
  carries_V: {formula: 1, meaning: 1 if the studs must also carry V_stiffness}
  by_rule: kappa_target / (1 - kappa_target) / (k_sc * H * c)
  by_force: carries_V * V_stiffness / P_Rd
  studs: max(studs_strength, 2 * ceil(max(by_rule, by_force) / 2))
  extra_studs: {formula: studs / studs_detailed - 1, meaning: extra studs over the detailed Stiffness Method}
  does_not_fit: {formula: studs > studs_max, meaning: share of the designs whose studs cannot fit within Lt}
axes:
  stiffness_model:   # no axis: the default
  rule:
    - {id: S alone, carries_V: 0}
    - {id: S and force, carries_V: 1}
  kappa_target: [0.8, 0.85, 0.9, 0.95]
reduce:
  over: [loaded_through, load_level, H, steel, concrete, column]
  where: util_bond > 1 and not flagged(kappa_strength)
  outputs:
    unsafe: {share: kappa, at_most: kappa_target}
    least_kappa: {min: kappa}
    mean_cost: {mean: extra_studs}
    greatest_cost: {max: extra_studs}
    no_room: {mean: does_not_fit}
charts:
  - {name: unsafe, kind: lines, x: kappa_target, y: unsafe, by: rule, panels: code}
  - {name: cost, kind: lines, x: kappa_target, y: mean_cost, by: rule, panels: code}
tables:
  - name: designs
    rows: [code, rule, kappa_target]
    value: [unsafe, least_kappa, mean_cost, greatest_cost, no_room]
    percent: [unsafe, mean_cost, greatest_cost, no_room]
    digits: {unsafe: 2, least_kappa: 3, mean_cost: 0, greatest_cost: 0, no_room: 0}
    labels: {least_kappa: least κ}

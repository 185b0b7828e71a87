# yaml-language-server: $schema=../schemas/study.json
# The columns of catalogue.yaml that are loaded through the steel, need studs and have no flag.
# The force that the studs have not transferred at the depth Lt is still in the steel.
title: The stress left in the steel, beside κ
base: base/catalogue.yaml
fixed: {loaded_through: steel}
define:
  stress_left: {formula: (1 - kappa_strength) * V_stiffness / Aa, unit: MPa, meaning: stress left in the steel at Lt}
  stress_left_over_fy: {formula: stress_left / fy, meaning: stress left over the yield strength}
axes:
  stiffness_model:   # no axis: the default
reduce:
  over: [H, steel, concrete, column]
  where: util_bond > 1 and not flagged(kappa_strength)
  outputs:
    columns: {count: kappa_strength}
    least_kappa: {min: kappa_strength}
    median_kappa: {quantile: kappa_strength, at: 0.5}
    median_stress: {quantile: stress_left, at: 0.5}
    greatest_stress: {max: stress_left}
    greatest_over_fy: {max: stress_left_over_fy}
charts:
  - {name: stress, kind: lines, x: load_level, y: [greatest_stress, median_stress], panels: code}
tables:
  - name: stress
    rows: [code, load_level]
    value: [columns, least_kappa, median_kappa, median_stress, greatest_stress, greatest_over_fy]
    percent: greatest_over_fy
    digits: {least_kappa: 2, median_kappa: 2, median_stress: 0, greatest_stress: 0, greatest_over_fy: 0}
    labels: {least_kappa: least κ, median_kappa: median κ, greatest_over_fy: greatest stress / fy}

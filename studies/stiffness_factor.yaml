# yaml-language-server: $schema=../schemas/study.json
# The paper's column, designed with a factor on the k_sc of `he2020`.
# Tested over predicted stiffness is lognormal, and the same for all studs of a column.
# He et al. give its inverse, with a mean of 1.03 and a standard deviation of 0.17. So its own
# coefficient of variation is 0.17/1.03, and its mean is (1 + 0.165²)/1.03.
# The 425 tests are those of docs/models.md.
title: The factor on k_sc, and the chance of reaching κ
base: ../configs/hea280.yaml
fixed: {allocation: code, kappa_target: 0.975}
define:
  z: {formula: 0, meaning: standard normal variable}
  ratio_mean: {formula: 1, meaning: mean of tested over predicted stiffness}
  ratio_cov: {formula: 0, meaning: its coefficient of variation}
  k_factor: {formula: 1, meaning: factor on k_sc in the design}
  log_variance: log(1 + ratio_cov ** 2)
  ratio: {formula: ratio_mean * exp(z * sqrt(log_variance) - log_variance / 2), meaning: tested over predicted stiffness}
  k_sc: k_factor * 0.374 * stud_d * Ecm ** 0.75 * Ea ** 0.25
  prediction_ratio: k_factor / ratio
axes:
  tests:
    - {id: He et al., ratio_mean: 0.9973, ratio_cov: 0.165}
    - {id: 425 tests, ratio_mean: 0.69, ratio_cov: 0.41}
  k_factor: [1, 0.9, 0.8, 0.75, 0.6, 0.5, 0.4, 0.33, 0.2]
  sample:
    count: 4096
    vary: {z: {distribution: normal, mean: 0, sd: 1}}
outputs: [studs_detailed]
reduce:
  over: [sample]
  outputs:
    for_50: {quantile: ratio, at: 0.5}
    for_80: {quantile: ratio, at: 0.2}
    for_90: {quantile: ratio, at: 0.1}
    for_95: {quantile: ratio, at: 0.05}
    chance: {share: kappa_as_built, at_least: kappa_target}
charts:
  - {kind: lines, x: k_factor, y: chance, by: tests}
tables:
  - name: factors
    rows: tests
    value: [for_50, for_80, for_90, for_95]
    digits: 2
    labels: {for_50: chance 50 %, for_80: 80 %, for_90: 90 %, for_95: 95 %}
  - {name: chance, rows: tests, columns: k_factor, value: [studs_detailed, chance], percent: chance, digits: 0,
     select: {k_factor: [1, 0.75, 0.5, 0.33, 0.2]}, labels: {k_factor: factor, studs_detailed: studs}}

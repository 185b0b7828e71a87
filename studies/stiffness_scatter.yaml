# yaml-language-server: $schema=../schemas/study.json
# As stiffness_and_creep.yaml, with the 425 tests of docs/models.md. Their test/predicted has a mean of
# 0.69 and a CoV of 0.41. If that is lognormal, its inverse has the mean (1 + 0.41²)/0.69 and that CoV.
title: The chance of missing κ with he2020, by a wider set of tests
base: ../configs/hea280.yaml
fixed: {allocation: code, stiffness_model: he2020}
axes:
  loaded_through: [steel, concrete]
  kappa_target: [0.85, 0.9, 0.925, 0.95, 0.975]
  sample:
    count: 4096
    vary: {prediction_ratio: {distribution: lognormal, mean: 1.69, sd: 0.69}}
outputs: [studs_detailed]
reduce:
  over: [sample]
  outputs:
    missing: {share: kappa_as_built, at_most: kappa_target}
charts:
  - {kind: lines, x: kappa_target, y: missing, by: loaded_through}
tables:
  - {name: missing, rows: loaded_through, columns: kappa_target, value: missing, percent: missing, digits: 1}

# yaml-language-server: $schema=../schemas/study.json
# The paper's column. He et al. find predicted over tested stiffness to have a mean of 1.03 and a
# standard deviation of 0.17; here that scatter is lognormal, and the same for all studs of a column.
title: The count by stiffness model and creep, and the chance of missing κ
base: ../configs/hea280.yaml
fixed: {allocation: code}
axes:
  loaded_through: [steel, concrete]
  stiffness_model: [ec4, he2020, lin2016, winkler, oehlers, wang]
  kappa_target: [0.9, 0.95, 0.975]
  creep: {from: 0, to: 3, step: 0.25}
  sample:
    count: 4096
    vary: {prediction_ratio: {distribution: lognormal, mean: 1.03, sd: 0.17}}
outputs: [studs_detailed]
reduce:
  over: [sample]
  outputs:
    missing: {share: kappa_as_built, at_most: kappa_target}
    kappa_least: {min: kappa_as_built}
charts:
  - {kind: lines, x: creep, y: studs_detailed, by: stiffness_model, panels: loaded_through,
     select: {kappa_target: 0.95}}
  - {kind: lines, x: creep, y: missing, by: kappa_target, panels: loaded_through,
     select: {stiffness_model: he2020}}
tables:
  - {name: counts, rows: [loaded_through, creep], columns: stiffness_model, value: studs_detailed,
     select: {kappa_target: 0.95, creep: [0, 3]}}
  - {name: missing, rows: loaded_through, columns: kappa_target, value: missing, percent: missing, digits: 1,
     select: {stiffness_model: he2020, creep: 0}}

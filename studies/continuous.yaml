# yaml-language-server: $schema=../schemas/study.json
title: Where stiffness governs in a continuous column
model: stack
axes:
  built_share: [0, 0.5, 1]
  storeys: [2, 4, 8, 16]
  studs_above: [0, 0.25, 0.5]
  beta_Lt: {from: 0.3, to: 3, step: 0.05}
  Lt_over_H: {from: 0.1, to: 0.35, step: 0.01}
outputs: [kappa_roof, kappa_middle, kappa_inner, kappa_lowest, kappa_isolated]
formats: [zarr, parquet, csv]
charts:
  - {kind: contour, name: roof, x: beta_Lt, y: Lt_over_H, z: kappa_roof, levels: [0.6, 0.8, 0.9, 0.95, 1, 1.02, 1.05, 1.1],
     panels: [studs_above, built_share], select: {storeys: 8, studs_above: [0, 0.5]}}
  - {kind: contour, name: inner, x: beta_Lt, y: Lt_over_H, z: kappa_inner, levels: [0.4, 0.6, 0.8, 0.9, 0.95, 1.05, 1.1],
     panels: [studs_above, built_share], select: {studs_above: [0, 0.25]}}
  - {kind: contour, name: lowest, x: beta_Lt, y: Lt_over_H, z: kappa_lowest, levels: [0.4, 0.6, 0.8, 0.9, 0.95, 0.975],
     panels: [studs_above, built_share], select: {storeys: 8, studs_above: [0, 0.5]}}
tables:
  - name: kappa
    rows: [built_share, studs_above]
    columns: beta_Lt
    value: [kappa_inner, kappa_lowest]
    digits: 2
    select: {storeys: 8, Lt_over_H: 0.28, built_share: [0, 1], studs_above: [0, 0.5], beta_Lt: [0.5, 0.75, 1, 1.9]}
  - {name: single_storey, columns: beta_Lt, value: kappa_isolated, digits: 2,
     select: {Lt_over_H: 0.28, beta_Lt: [0.5, 0.75, 1, 1.9]}}

# yaml-language-server: $schema=../schemas/study.json
# The studs that κ needs in a continuous column, over those of the paper's single storey.
# All floors carry their full load. Load patterns and strength can need more studs.
title: Studs needed over the built-in share of the load
model: stack
fixed:
  storeys: 8
  Lt_over_H: 0.28
axes:
  studs_above: [0, 0.25]
  kappa_target: [0.95, 0.9]
  built_share: {from: 0, to: 1, step: 0.02}
outputs: [studs_ratio_inner, studs_ratio_lowest]
formats: [zarr, parquet, csv]
charts:
  - {kind: lines, name: inner, x: built_share, y: studs_ratio_inner, by: kappa_target, panels: studs_above}
  - {kind: lines, name: lowest, x: built_share, y: studs_ratio_lowest, by: kappa_target, panels: studs_above}
tables:
  - name: ratios
    rows: studs_above
    columns: built_share
    value: [studs_ratio_inner, studs_ratio_lowest]
    digits: 2
    select: {kappa_target: 0.95, built_share: [0, 0.2, 0.5, 0.7, 1]}
    labels: {studs_ratio_inner: inner floor, studs_ratio_lowest: lowest floor}

# yaml-language-server: $schema=../schemas/study.json
# The fewest studs that can be built, beside the counts of the smeared methods.
title: Buildable and smeared counts of studs
fixed:
  section: HEB300
  encasement: 500x500 mm
  steel: S355
  concrete: C35/45
  stud: 19x80 mm
  H: 3.6 m
axes:
  kappa_target: [0.85, 0.90, 0.925, 0.95]
  N_Ed: {from: 500 kN, to: 4000 kN, step: 100 kN}
outputs: [studs_strength, studs_detailed, studs_layout, kappa_layout, layout_status]
formats: [zarr, csv]
charts:
  - {name: counts, kind: lines, x: N_Ed, y: [studs_layout, studs_detailed, studs_strength]}
tables:
  - name: counts
    rows: N_Ed
    columns: kappa_target
    value: [studs_strength, studs_detailed, studs_layout]
    select: {N_Ed: [500 kN, 4000 kN]}
    labels: {studs_strength: Strength Method, studs_detailed: smeared studs, studs_layout: buildable rows}

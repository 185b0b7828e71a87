# yaml-language-server: $schema=../schemas/study.json
# Exact Sobol indices need the whole grid. So this study takes every column of catalogue.yaml.
title: Which inputs govern κ by the Strength Method
fixed: {stud: 19x100 mm}
axes:
  code: [EN1994, AISC360-22]
  stiffness_model: [ec4, he2020]
  loaded_through: [steel, concrete]
  load_level: [0.05, 0.1, 0.2, 0.3]
  H: {from: 2.5 m, to: 6 m, step: 0.5 m}
  steel: [S235, S355, S460]
  concrete: [C25/30, C35/45, C50/60]
  column: {table: catalogue_sections.csv}
reduce:
  over: [stiffness_model, loaded_through, load_level, H, steel, concrete, column]
  outputs:
    first_order: {sensitivity: kappa_strength}
    total: {total_sensitivity: kappa_strength}
charts:
  - {name: indices, kind: bars, y: [first_order, total], panels: code}
tables:
  - {name: indices, rows: [code, factor], value: [first_order, total], digits: 2}

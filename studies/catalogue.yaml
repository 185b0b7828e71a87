# yaml-language-server: $schema=../schemas/study.json
# Column sections with at least 100 mm of cover, and tubes. The load is a share of N_U.
title: The κ that the codes' strength rule gives
fixed: {stud: 19x100 mm}
axes:
  stiffness_model: [ec4, he2020]
  code: [EN1994, AISC360-22]
  loaded_through: [steel, concrete]
  load_level: [0.05, 0.1, 0.2, 0.3]
  H: {from: 2.5 m, to: 6 m, step: 0.5 m}
  steel: [S235, S355, S460]
  concrete: [C25/30, C35/45, C50/60]
  column: {table: catalogue_sections.csv}
outputs: [studs_strength, kappa_strength]
charts:
  - kind: lines
    x: H
    y: kappa_strength
    by: load_level
    panels: [stiffness_model, column]
    select:
      column: ["HEB200, 400x400 mm", "HD400x287, 600x600 mm", "CHS 406.4x10, none"]
      code: EN1994
      loaded_through: steel
      steel: S355
      concrete: C35/45
tables:
  - name: direction
    rows: [code, loaded_through]
    columns: column
    value: kappa_strength
    digits: 2
    select:
      column: ["HEB200, 400x400 mm", "HD400x287, 600x600 mm", "HD400x1086, 700x800 mm", "CHS 406.4x10, none"]
      stiffness_model: ec4
      load_level: 0.2
      H: 3.5 m
      steel: S355
      concrete: C35/45

# yaml-language-server: $schema=../schemas/study.json
title: The κ that the codes' strength rule gives
base: base/catalogue.yaml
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

# yaml-language-server: $schema=../schemas/study.json
# The factors are independent on the whole grid. So this study takes every column of catalogue.yaml.
title: Which inputs govern κ by the Strength Method
base: base/catalogue.yaml
reduce:
  over: [stiffness_model, loaded_through, load_level, H, steel, concrete, column]
  outputs:
    first_order: {sensitivity: kappa_strength}
    total: {total_sensitivity: kappa_strength}
charts:
  - {name: indices, kind: bars, y: [first_order, total], panels: code}
tables:
  - {name: indices, rows: [code, factor], value: [first_order, total], digits: 2}

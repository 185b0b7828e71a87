# yaml-language-server: $schema=../schemas/study.json
# The points of model_limits.yaml at which the simple method gives κ ≥ 0.9.
title: The errors of the smeared, linear method
base: ../configs/hea280.yaml
define:
  gap_of_completion: {formula: abs(completion_nonlinear - kappa), meaning: difference of completion_nonlinear from κ}
  gap_size: {formula: abs(kappa_gap_nonlinear), meaning: difference of kappa_nonlinear from κ}
axes:
  loaded_through: [steel, concrete]
  row_count: [2, 3, 5, 8]
  concrete: [C25/30, C50/60]
  studs: {from: 10, to: 100, step: 2}
  N_Ed: {from: 200 kN, to: 3400 kN, step: 100 kN}
reduce:
  over: [concrete, studs, N_Ed]
  where: kappa >= 0.9
  outputs:
    rows_least: {min: kappa_gap_rows}
    rows_greatest: {max: kappa_gap_rows}
    least: {min: kappa_gap_nonlinear}
    greatest: {max: kappa_gap_nonlinear}
    large: {share: gap_size, at_least: 0.01}
    completion: {max: gap_of_completion}
charts:
  - {name: rows, kind: lines, x: row_count, y: [rows_greatest, rows_least], panels: loaded_through}
tables:
  - {name: rows, rows: loaded_through, columns: row_count, value: [rows_least, rows_greatest], digits: 3,
     labels: {rows_least: least, rows_greatest: greatest, row_count: rows}}
  - name: nonlinear
    rows: loaded_through
    value: [least, greatest, large, completion]
    percent: large
    digits: {least: 3, greatest: 3, large: 0, completion: 3}
    labels: {large: 0.01 or more}

# yaml-language-server: $schema=../schemas/study.json
# The studs that each method needs, and the κ that strength alone gives, over 1.7 million columns.
# This is an example of a large study. Half of its points have a longer Lt than the code allows, and its
# steel grade changes only the flags. The dataset to cite is that of kappa_dataset.yaml.
title: Studs needed across the design space
base: ../configs/hea280.yaml
fixed: {N_Ed: 2000 kN, allocation: code, stud_fu: 450 MPa, stiffness_model: he2020}
axes:
  H: {from: 2 m, to: 8 m, count: 25}
  Lt_over_H: {from: 0.05, to: 0.33, step: 0.01}
  omega: [0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2]
  alpha: [5.5, 6, 6.5, 7, 8]
  steel: [S235, S355]
  concrete: [C25/30, C35/45]
  stud: [16x75 mm, 19x100 mm, 22x100 mm]
  kappa_target: [0.90, 0.925, 0.95, 0.975]
outputs: [beta_min, k_min, studs_strength, studs_detailed, studs_fast, kappa_strength]
charts:
  - name: kappa_by_strength
    kind: contour
    x: H
    y: Lt_over_H
    z: kappa_strength
    panels: [omega, stud]
    select: {omega: [0.04, 0.1], alpha: 6, steel: S355, concrete: C35/45}
  - name: studs_detailed
    kind: lines
    x: omega
    y: studs_detailed
    by: kappa_target
    panels: stud
    log: x
    select: {H: 3 m, Lt_over_H: 0.28, alpha: 6, steel: S355, concrete: C35/45}

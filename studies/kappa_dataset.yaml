# yaml-language-server: $schema=../schemas/study.json
# The dataset in results/kappa_dataset. The outer size is fixed, and ω sets the area of the steel within it.
# The section gives only the plate thickness for fy, and the room for the studs.
# The load is a share of N_U. So the counts grow with the column's area, and κ hardly depends on it.
# The ranges of H and Lt/H keep Lt within the code's limit, and leave room for the studs, at most points.
title: κ by the Strength Method, and the studs of each method
fixed:
  code: EN1994
  section: HD400x287
  encasement: 600x600 mm
  loaded_through: steel
define:
  Aa: A_gross * omega / (1 + omega)
axes:
  H: {from: 3 m, to: 4.5 m, step: 0.25 m}
  Lt_over_H: {from: 0.16, to: 0.28, step: 0.02}
  omega: [0.05, 0.075, 0.1, 0.125, 0.15]
  alpha: [5.5, 6.25, 7]
  steel: [S235, S355, S460]
  concrete: [C25/30, C35/45, C50/60]
  # These are the values of the default model, `ec4`. EN 1994-1-1 gives 100 kN/mm for 19 mm studs alone,
  # and the others are scaled by d/19. Their labels say so, in place of a flag on two points in three.
  stud_type:
    - {id: 16x100 mm (k_sc scaled by d/19), stud: 16x100 mm, k_sc: 1600/19 kN/mm}
    - {id: 19x100 mm (k_sc 100 kN/mm), stud: 19x100 mm, k_sc: 100 kN/mm}
    - {id: 22x100 mm (k_sc scaled by d/19), stud: 22x100 mm, k_sc: 2200/19 kN/mm}
  load_level: [0.05, 0.1, 0.15, 0.2]
  kappa_target: [0.9, 0.95]
outputs: [kappa_strength, studs_strength, studs_detailed, studs_fast, beta_min, Aa, N_Ed]
charts:
  - name: kappa_over_height
    kind: contour
    x: H
    y: Lt_over_H
    z: kappa_strength
    panels: [omega, load_level]
    select: {load_level: [0.05, 0.1, 0.2], omega: [0.05, 0.15], alpha: 6.25, steel: S355, concrete: C35/45, stud_type: 19x100 mm (k_sc 100 kN/mm)}
  - name: kappa_over_load
    kind: lines
    x: load_level
    y: kappa_strength
    by: omega
    panels: [steel, H]
    select: {H: [3 m, 3.5 m, 4.5 m], Lt_over_H: 0.24, alpha: 6.25, steel: [S235, S355], concrete: C35/45, stud_type: 19x100 mm (k_sc 100 kN/mm)}
  - name: studs
    kind: lines
    x: omega
    y: [studs_detailed, studs_strength]
    panels: [kappa_target, H]
    select: {H: [3 m, 3.5 m, 4.5 m], Lt_over_H: 0.24, alpha: 6.25, steel: S355, concrete: C35/45, stud_type: 19x100 mm (k_sc 100 kN/mm), load_level: 0.15}

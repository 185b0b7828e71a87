# yaml-language-server: $schema=../schemas/study.json
# The first column of eccentricity.yaml, loaded through the steel and bent about its weak axis.
title: How far the axial rule understates the force to transfer, about the weak axis
fixed: {code: EN1994, section: HEA280, encasement: 420x420 mm, steel: S355, concrete: C35/45, bars: 4x20 mm, N_Ed: 1000 kN}
axes:
  Mz_Ed: {from: 0 kNm, to: 500 kNm, step: 2 kNm}
outputs: [moment_factor]
charts:
  - {kind: lines, x: Mz_Ed, y: moment_factor}
tables:
  - {name: through_steel, columns: Mz_Ed, value: moment_factor, digits: 2,
     select: {Mz_Ed: [120 kNm, 200 kNm, 300 kNm, 400 kNm, 500 kNm]}}

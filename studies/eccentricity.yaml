# yaml-language-server: $schema=../schemas/study.json
# A roof column. The factor depends on the eccentricity My_Ed/N_Ed, and not on the size of the load.
title: How far the axial rule understates the force to transfer
fixed: {code: EN1994, steel: S355, concrete: C35/45, bars: 4x20 mm, N_Ed: 1000 kN}
axes:
  column:
    - {id: HEA280 in 420x420, section: HEA280, encasement: 420x420 mm}
    - {id: HEB400 partly encased, section: HEB400, encasement: partial}
    - {id: CHS 406.4x10, section: CHS 406.4x10, encasement: none}
    - {id: SHS 400x12.5, section: SHS 400x12.5, encasement: none}
  loaded_through: [steel, concrete]
  My_Ed: {from: 0 kNm, to: 500 kNm, step: 2 kNm}
outputs: [moment_factor, V_moment, V_Ed]
charts:
  - {kind: lines, x: My_Ed, y: moment_factor, by: column, panels: loaded_through,
     title: "Load through the steel or the concrete. With 1000 kN, 1 kNm is an eccentricity of 1 mm"}
tables:
  - {name: through_steel, rows: column, columns: My_Ed, value: moment_factor, digits: 2,
     select: {loaded_through: steel, My_Ed: [120 kNm, 200 kNm, 300 kNm, 400 kNm, 500 kNm]}}
  - {name: through_concrete, rows: column, columns: My_Ed, value: moment_factor, digits: 2,
     select: {loaded_through: concrete, My_Ed: [16 kNm, 32 kNm, 60 kNm, 120 kNm, 500 kNm]}}

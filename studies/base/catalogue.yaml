# Column sections with at least 100 mm of cover, and tubes. The load is a share of N_U.
fixed: {stud: 19x100 mm}
axes:
  stiffness_model: [ec4, he2020]
  code: [EN1994, AISC360-22]
  loaded_through: [steel, concrete]
  load_level: [0.05, 0.1, 0.2, 0.3]
  H: {from: 2.5 m, to: 6 m, step: 0.5 m}
  steel: [S235, S355, S460]
  concrete: [C25/30, C35/45, C50/60]
  column: {table: ../catalogue_sections.csv}

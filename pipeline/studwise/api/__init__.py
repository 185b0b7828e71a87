"""What studwise can do, as functions that take inputs and return results.

Nothing here prints, and nothing writes unless it is given a folder. A long job reports to two
callbacks: ``progress(done, total)`` and ``notify(message)``. In a notebook, they feed a progress
bar. The command line only calls these modules and shows what they return.

- ``columns``: ``design`` and ``optimise``.
- ``schedules``: ``schedule``.
- ``results``: what those three return.
- ``solving``: turns inputs into requests, and calls the designer and the optimiser.
- ``studies``: run, estimate, check, export and chart a study.
- ``study_files``: finds study files, and opens them for an editor.
- ``comparisons``: published values and push-out tests.
- ``simulations``: push-out tests in finite elements.
- ``examples``: the shipped files.
- ``where``: the choice of cores or a cluster.

Users' programs import from ``studwise`` itself. The other names here may change.
"""

"""studwise in the browser. Like the command line, it only parses, calls the API and shows.

- ``server``: starts and stops it. ``handlers``: what the browser may ask for, and who may ask.
- ``uploads``: the files that the browser sends.
- ``tasks``: runs an action in a ``worker`` process, which is confined to one folder.
- ``actions``: what the views ask for, with one module for each view.
- ``pages`` and ``static``: the views themselves, in plain HTML, CSS and JavaScript.
"""

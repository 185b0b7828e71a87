# `mkdocs build --strict` writes the manual to site/. It needs the extra `docs`.
site_name: studwise
site_description: Load introduction in steel-concrete composite columns by the Stiffness Method
use_directory_urls: false # The pages then open from a folder, without a server.
exclude_docs: /out/ # The notebook saves its results there.

theme:
  name: material
  font: false # The site loads nothing from the network.
  palette: {primary: blue grey, accent: blue}
  features: [navigation.sections, navigation.footer, content.code.copy]
extra_css: [site.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - md_in_html
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [pipeline]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            separate_signature: true
            show_root_heading: true
            show_source: false

nav:
  - Start:
      - The problem: index.md
      - install.md
      - walkthroughs.md
      - glossary.md
  - Guides:
      - files.md
      - questions.md
      - codes.md
      - floor.md
      - optimiser.md
      - types.md
      - tables.md
      - exports.md
      - continuous.md
      - results.md
      - charts.md
      - statistics.md
      - sensitivity.md
      - building.md
      - clusters.md
      - stopping.md
      - storage.md
      - python.md
      - compiling.md
  - Background:
      - theory.md
      - models.md
      - simulation.md
      - findings.md
      - validation.md
      - benchmarks.md
  - Reference:
      - quantities.md
      - api.md
      - upgrading.md
      - architecture.md

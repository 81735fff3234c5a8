site_name: cp-tep
site_description: Control tours and duty rosters for toll enforcement, with a proven gap
use_directory_urls: false # so that the site also opens from a disk

nav:
  - Start: index.md
  - Install: install.md
  - For planners:
      - Guide: guide.md
      - When a month changes: planning.md
      - The desk: desk.md
      - Workbooks: workbooks.md
      - Your region: traffic.md
      - Importing staff and leave: imports.md
      - Evasion: evasion.md
      - Exports: exports.md
      - Many regions and trade-offs: batches.md
      - Fare checks on trams: fare-checks.md
      - Bus drivers: transit.md
  - For researchers:
      - The model: model.md
      - Methods: methods.md
      - Exact methods: exact.md
      - Benchmark: benchmark.md
      - Synthetic months: generate.md
  - Reference:
      - Glossary: glossary.md
      - Formats and rules: formats.md
      - Commands: commands.md
      - The library: library.md
      - API: api.md
      - Limits: limits.md
  - For contributors:
      - Contributing: contributing.md
      - Architecture: architecture.md

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            heading_level: 3
            show_root_heading: true
            show_source: false
            separate_signature: true
            show_signature_annotations: true
            show_bases: false
            members_order: source

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

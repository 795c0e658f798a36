site_name: ssi
theme: readthedocs
extra_css: [tables.css]
markdown_extensions: [tables, attr_list, pymdownx.superfences, pymdownx.highlight]
validation:
  omitted_files: warn
  anchors: warn
nav:
  - Home: index.md
  - Tutorials:
      - install.md
      - tutorial.md
  - How-to guides:
      - workbench.md
      - reports.md
      - structures.md
      - sites.md
      - design.md
      - tables.md
      - studies.md
      - uncertainty.md
      - calibration.md
      - meshes.md
      - fem.md
  - Theory:
      - Loads:
          - theory.md
          - classical.md
          - equations.md
          - walls.md
          - wheels.md
          - seismic.md
      - Design methods:
          - lrfd.md
          - detailing.md
          - three-sided.md
          - lrfd-pipes.md
          - fhwa.md
          - pipes.md
          - inlets.md
          - cortcul.md
          - fdot.md
          - girder.md
      - Evidence:
          - validation.md
          - by-hand.md
          - reproduce.md
          - performance.md
  - Reference:
      - commands.md
      - warnings.md
      - case-file.md
      - soils.md
      - package.md
      - cande.md
      - outputs.md
      - python.md
      - api.md
      - glossary.md
      - upgrading.md
      - For contributors:
          - architecture.md
          - frame.md
          - sections.md

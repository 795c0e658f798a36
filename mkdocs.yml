site_name: ssi
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the network, and the blocks are coloured already
  navigation_depth: 3
extra_css: [manual.css]
markdown_extensions: [tables, attr_list, pymdownx.superfences, pymdownx.highlight]
validation:
  omitted_files: warn
  anchors: warn
nav:
  - Home: index.md
  - gallery.md
  - Tutorials:
      - install.md
      - tutorial.md
      - tutorial-study.md
      - tutorial-design.md
  - How-to guides:
      - workbench.md
      - how-to-earth-load.md
      - how-to-precast.md
      - how-to-rate.md
      - how-to-pipe.md
      - how-to-soft-zone.md
      - how-to-trust.md
      - cande-users.md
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
      - sketches.md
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

# `mkdocs build --strict` writes the manual to build/site, which opens with no server or network.
site_name: Batten
site_description: Vibration of loom sleys, and linkages of textile machines
site_dir: build/site
hooks: [docs/site/pages.py]
watch: [README.md, batten, notebooks]
exclude_docs: |
  *.py
  __pycache__

nav:
  - Overview: index.md
  - Start:
      - Tutorial: tutorial.md
      - Which model: models.md
      - Glossary: glossary.md
  - Describe a sley:
      - Case files: case-files.md
      - Changing a figure: paths.md
      - Sections: sections.md
      - Blades and shaft: frame.md
      - Cams: cams.md
  - Solve it:
      - Response: response.md
      - Contact: contact.md
      - Will it crack?: fatigue.md
      - Choosing blades: design.md
      - If the guesses are off: ranges.md
      - The whole sley: whole.md
      - A hammer test: hammer-test.md
      - Test files and fitting: fitting.md
      - The solid: solid.md
      - Damping: damping.md
      - Frequency equations: equations.md
  - Linkages:
      - Motion: linkages.md
      - Forces: forces.md
      - Traverse and sinker: linkage-examples.md
  - See the results:
      - Report and figures: report.md
      - Designs side by side: compare.md
      - 3D and export: viewing.md
  - Notebooks:
      - notebooks/choosing-blades.md
      - notebooks/from-a-tap-test-to-a-layout.md
      - notebooks/viewing-mode-shapes.md
      - notebooks/verifying-a-frequency-equation.md
      - notebooks/the-traverse-and-the-sinker.md
  - Reference:
      - Commands: commands.md
      - Warnings: warnings.md
      - Python API: api.md
      - reference/batten.md
      - reference/sections.md
      - reference/layouts.md
      - reference/equations.md
      - reference/linkages.md
      - reference/plot.md
  - Background:
      - Theory: theory.md
      - Linkage method: linkage-method.md
      - Validation: validation.md
      - Benchmarks: benchmarks.md
      - The three papers: papers.md
      - Architecture: architecture.md

theme:
  name: material
  font: false
  palette: { primary: blue grey, accent: deep orange }
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [site/style.css]
extra:
  generator: false
  polyfills: [site/iframe-worker.js]

markdown_extensions:
  - md_in_html
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search:
      separator: '[\s\-,:;=()\[\]"/`]+|\.(?!\d)'
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_options: { warn_missing_types: false, warn_unknown_params: false }
            docstring_section_style: list
            extensions: [docs/site/pages.py:AsWritten]
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            preload_modules: [analytic]
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

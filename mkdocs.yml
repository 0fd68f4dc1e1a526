site_name: fastarch
strict: true
dev_addr: 127.0.0.1:8000
exclude_docs: hooks.py
hooks: [docs/hooks.py]
theme: { name: readthedocs, highlightjs: false }
extra_css: [site.css]
markdown_extensions: [tables, fenced_code]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options: { show_root_heading: true, show_source: false, heading_level: 3, members: false, show_bases: false }
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - tutorial.md
  - choosing.md
  - view.md
  - Worked examples: [rating.md, worked-design.md]
  - Your bridge: [model-file.md, surveys.md, traffic.md, frames.md, masonry.md, concrete.md, beams.md]
  - Analyses: [results.md, nonlinear.md, buckling.md, shakedown.md, service.md, creep.md]
  - Studies: [sweeps.md, links.md, sensitivity.md, reliability.md, convergence.md, sizing.md, design.md]
  - Handing on: [report.md, python.md, reference.md]
  - Behind it: [method.md, validation.md, performance.md, upgrading.md, architecture.md]

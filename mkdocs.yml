site_name: Wavebreak
site_description: Explore epidemic policy, region by region
copyright: Copyright © 2026 The Wavebreak maintainers. MIT licence.
site_dir: dist/site
use_directory_urls: false  # So that the pages also open straight from the disk
hooks: [docs/theme/hooks.py]
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: material
  font: false  # The theme would fetch its fonts from Google.
  logo: icon.svg
  favicon: icon.svg
  palette: {primary: custom, accent: custom}
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [theme/style.css]
extra: {generator: false}

markdown_extensions:
  - toc: {permalink: true}
  - pymdownx.highlight
  - pymdownx.superfences

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Guides:
      - Using it: usage.md
      - Maps and charts: charts.md
      - Where are we now?: outlook.md
      - Python: python.md
      - Plan for a new outbreak: new-outbreak.md
      - Use your own regions: own-regions.md
      - Your own data: data.md
      - Finding the best policy: optimise.md
      - Running it for others: operations.md
  - The science:
      - The regional model: model.md
      - The diseases: diseases.md
      - Measures, antivirals and beds: measures.md
      - Ranges: ranges.md
      - Compare and brief: briefing.md
      - Warnings and scoring: warnings.md
      - R and growth: reproduction.md
      - Forecasts: forecasts.md
      - Fitted baselines: fitted.md
      - Fitting any disease: any-disease.md
      - Hospitals, QALYs and tiers: health.md
      - Costs: costs.md
      - The household model: household.md
      - The national model: national.md
      - Validation: validation.md
  - Reference:
      - Region packs: packs.md
      - Performance: performance.md
      - Glossary: glossary.md
      - Bibliography: bibliography.md
  - Development:
      - Contributing: contributing.md
      - Architecture: architecture.md
      - Adding a lever or an outcome: extending.md

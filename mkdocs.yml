site_name: Grapeshot
site_description: A graph analytics engine
site_dir: build/site
# Links name .html files, so the site can be read from disk as well as from a server.
use_directory_urls: false

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections]

hooks: [tools/manual.py]
watch: [README.md, CONTRIBUTING.md]

markdown_extensions:
  - attr_list
  - mdx_truly_sane_lists
  - mkdocs-click
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            # Some exports are computed on import, so reading the source would miss them.
            force_inspection: true
            extensions: [tools/manual.py:AsUsersSeeIt]
            docstring_options:
              returns_multiple_items: false
              returns_named_value: false
              warn_missing_types: false
              warn_unknown_params: false # two parameters may share an entry, as in "src, dst: ..."
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - tutorial.md
  - guide.md
  - Graphs:
      - loading.md
      - formats.md
      - storage.md
      - snapshots.md
      - cutting.md
      - changes.md
  - Analysis:
      - algorithms.md
      - networkx.md
  - Your own algorithms:
      - python-apps.md
      - python-sdk.md
      - java-apps.md
      - cpp-apps.md
      - giraph.md
      - graphx.md
  - Running:
      - clusters.md
      - kubernetes.md
      - faults.md
      - migration.md
      - benchmarks.md
  - Reference:
      - reference/index.md
      - reference/sessions.md
      - reference/graphs.md
      - reference/results.md
      - reference/algorithms.md
      - reference/apps.md
      - reference/datasets.md
      - reference/errors.md
      - reference/command-line.md
  - Development:
      - contributing.md
      - architecture.md
      - adding-an-algorithm.md

title: Daphnia under stress
author: the authors of ecolib
copyright: "2026"
exclude_patterns: [".*", _build, docs, ecolib, notebooks, tests, README.md]
bibtex_bibfiles: [references.bib]

execute:
  execute_notebooks: "off"  # ecolib runs the pages itself, and hands Sphinx their outputs

parse:
  myst_enable_extensions: [dollarmath]

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents:
    targetname: book.tex

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - ecolib.book.publish._sphinx
    - ecolib.figures._index
  config:
    language: en
    add_module_names: false
    autodoc_default_options: {members: true, member-order: bysource, no-value: true}
    autodoc_typehints: none
    autodoc_preserve_defaults: true
    default_role: code
    napoleon_google_docstring: false
    napoleon_attr_annotations: false
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_param: false
    napoleon_use_rtype: false
    toc_object_entries: false
    bibtex_reference_style: author_year_round
    bibtex_default_style: surname_first
    myst_heading_anchors: 3
    ecolib_moved:  # anchors that old links may name, and where each now leads
      chapters/09-crowding:
        one-curve-for-many-animals: chapters/09-further-reading#one-curve-for-many-animals
        figure-shrinkage: chapters/09-further-reading#figure-shrinkage
      chapters/15-guts:
        looking-back: chapters/17-food#looking-back
      exercises/labs/a-toxicity-test:
        task-a-3-half-the-young-or-a-tenth-of-the-growth: "#task-a-3-a-tenth-of-the-young-or-a-tenth-of-the-growth"
    nb_custom_formats: {.md: ecolib.book.publish._pages.read}
    nb_render_markdown_format: myst
    html_copy_source: false
    html_theme_options:
      home_page_in_toc: true
      navigation_with_keys: false  # the arrow keys belong to the sliders
      search_bar_text: Search this book
      use_download_button: false  # the extension adds one that gives a plain notebook
      use_fullscreen_button: false

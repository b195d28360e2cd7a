site_name: Ledger
site_url: !ENV [SITE_URL, 'http://localhost:8000/']
nav:
  - index.md
  - Guide:
      - Setting up: guide/setup.md
markdown_extensions:
  - admonition
  - pymdownx.emoji:
      emoji_index: !!python/name:material.extensions.emoji.twemoji
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify
        kwds: { case: lower }

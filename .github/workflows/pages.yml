# Publishes the site on GitHub Pages. Untried there: it follows GitHub's documentation.
# In the repository's settings, set Pages > Source to "GitHub Actions". Then start it from the
# Actions tab, or add "push: {branches: [main]}" under "on" to publish every change.
name: Publish the book

on:
  workflow_dispatch:

permissions:
  contents: read
  pages: write
  id-token: write

concurrency:
  group: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - id: pages
        uses: actions/configure-pages@v6
      - name: Fetch the open data, without which labs A to D are shown without results
        run: make data
        continue-on-error: true
      - name: Build the site, to which you can add --no-solutions
        run: make book FLAGS="--url ${{ steps.pages.outputs.base_url }}"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - id: deploy
        uses: actions/deploy-pages@v5

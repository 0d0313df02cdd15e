"""The JSON API that docs/guides/browser.md describes: one blueprint for each group of routes."""

"""The JSON API that docs/web.md describes: one blueprint for each group of routes."""

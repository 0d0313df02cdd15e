"""Chains, journeys and rules: rows in, rows out."""

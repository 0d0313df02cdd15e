"""Figures. The only user of matplotlib, which is the optional extra `plot`."""

"""From samples to the statistics that describe a track."""

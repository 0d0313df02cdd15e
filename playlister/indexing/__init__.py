"""From folders to stored analyses: scanning, the worker pool, inspecting and listening."""

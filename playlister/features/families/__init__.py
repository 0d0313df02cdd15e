"""Feature families, a module for each aspect of sound. `features/descriptor.py` lists them."""

"""Files in; blocks of mono samples, tags and CUE sheets out. The only user of PyAV."""

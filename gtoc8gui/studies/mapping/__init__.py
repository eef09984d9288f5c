"""The mapping study: the fewest spacecraft whose flybys map a moon."""

"""The strategy of GlasgowJena+."""

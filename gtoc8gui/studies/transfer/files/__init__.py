"""The transfer's mission file, its exports, and the user's own bodies and catalogues."""

"""The default strategy: a ring of three spacecraft on one polar circle."""

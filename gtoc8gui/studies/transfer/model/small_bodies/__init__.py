"""Asteroids and comets: their catalogues, their motion, and the settings that choose them."""

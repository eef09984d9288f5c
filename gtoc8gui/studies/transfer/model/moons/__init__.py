"""Tours of the moons of Jupiter and Saturn: what is asked, and the moons themselves."""

"""Getting to the Moon, and from it to a wanted orbit."""

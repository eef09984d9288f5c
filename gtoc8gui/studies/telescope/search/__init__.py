"""Makes telescope missions: building blocks, and the strategies built from them."""

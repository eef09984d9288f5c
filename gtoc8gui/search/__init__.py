"""Makes missions: shared building blocks, and the strategies built from them."""
